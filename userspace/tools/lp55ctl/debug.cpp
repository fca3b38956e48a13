// SPDX-License-Identifier: GPL-2.0-only
// The commands that follow a program as it runs.
#include "assembler/disassembler.hpp"
#include "base/strings.hpp"
#include "device/warnings.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/json.hpp"
#include "tools/lp55ctl/actions.hpp"
#include "tools/lp55ctl/status_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

namespace lp55::ctl {
namespace {

using namespace std::chrono_literals;

/// Calls `look` with the time gone by, until it returns true or --for is over. Returns which.
bool poll(Job& job, Duration usual_interval, const std::function<bool(Duration)>& look) {
    const Duration interval =
        std::max<Duration>(job.arguments.duration("every").value_or(usual_interval), 1ms);
    const Duration limit = job.arguments.duration("for").value_or(Duration::max());
    Clock& clock = job.host.clock;
    const Duration began = clock.now();
    while (!look(clock.now() - began)) {
        const Duration left = limit - (clock.now() - began);
        if (left <= Duration::zero())
            return false;
        clock.sleep(std::min(interval, left));
    }
    return true;
}

} // namespace

int step(Job& job) {
    const auto words = job.operands(1, 2, "step engineN [COUNT]");
    const Engine engine = to_engine(words[0]);
    const auto count = words.size() == 2 ? parse_unsigned(words[1]) : 1U;
    if (count.value_or(0) == 0)
        throw UsageError(fmt::format("the number of steps is 1 or more; not '{}'", words[1]));
    // The longest ramp takes just over two minutes.
    const Duration patience = job.arguments.duration("for").value_or(3min);

    DirectDevice& device = job.direct_device("step");
    const Memory memory = job.read_memory();
    const bool has_code = memory.image && memory.image->starts[engine];
    if (!has_code && !memory.obstacle.empty())
        cli::report("lp55ctl", Severity::note, "cannot show instructions: " + memory.obstacle);

    const Duration began = job.host.clock.now();
    for (unsigned done = 0; done < *count; ++done) {
        if (!device.step(engine, patience))
            throw Error(fmt::format("engine{} is still in its instruction after {}, and will hold "
                                    "when that ends; it may be waiting for a trigger",
                                    engine.number(), format_duration(patience)),
                        ETIMEDOUT);
        const DeviceStatus status = device.status();
        if (job.wants_json()) {
            cli::print(moment_json(job.host.clock.now() - began, device.board(), status));
            continue;
        }
        std::string line = moment_text(device.board(), status);
        if (const auto& now = status.engines[engine]; has_code && now.start && now.pc)
            line +=
                " | next: " + describe_instruction(*memory.image, *now.start + *now.pc, *now.start);
        cli::print(line + "\n");
    }
    return 0;
}

int watch(Job& job) {
    job.operands(0, 0, "watch");
    DirectDevice& device = job.direct_device("watch");
    std::string last;
    poll(job, 50ms, [&](Duration time) {
        const DeviceStatus status = device.observe();
        const auto line = moment_text(device.board(), status);
        if (std::exchange(last, line) != line)
            cli::print(job.wants_json()
                           ? moment_json(time, device.board(), status)
                           : fmt::format("{:8.3f} s  {}\n",
                                         std::chrono::duration<double>(time).count(), line));
        return false;
    });
    return 0;
}

int wait(Job& job) {
    const auto wanted = job.engines();
    DirectDevice& device = job.direct_device("wait");
    std::vector<Engine> raised;
    const bool came = poll(job, 10ms, [&](Duration) {
        raised = device.take_interrupts();
        std::erase_if(raised, [&](Engine engine) {
            return !wanted.empty() && std::ranges::count(wanted, engine) == 0;
        });
        return !raised.empty();
    });
    if (!came)
        throw Error(fmt::format("no interrupt came in {}",
                                format_duration(job.arguments.duration("for").value())),
                    ETIMEDOUT);
    cli::Json numbers = cli::Json::array();
    for (const Engine engine : raised)
        numbers.push_back(engine.number());
    cli::print(job.wants_json() ? cli::to_text({{"interrupts", numbers}})
                                : fmt::format("interrupt from {}\n", name_engines(raised)));
    return 0;
}

} // namespace lp55::ctl
