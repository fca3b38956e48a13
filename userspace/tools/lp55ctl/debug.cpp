// SPDX-License-Identifier: GPL-2.0-only
// The commands that follow a program as it runs.
#include "assembler/disassembler.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "device/engine_names.hpp"
#include "report/json.hpp"
#include "report/status_report.hpp"
#include "tools/cli/console.hpp"
#include "tools/lp55ctl/actions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace lp55::ctl {
namespace {

using namespace std::chrono_literals;

/// Calls `look` with the time gone by, until it returns true or --for is over. Returns which.
bool poll(Job& job, Duration default_interval, const std::function<bool(Duration)>& look) {
    const Duration interval =
        std::max<Duration>(job.arguments.duration("every").value_or(default_interval), 1ms);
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
        throw UsageError(fmt::format("invalid step count '{}'; expected 1 or more", words[1]));
    // The longest ramp takes just over two minutes.
    const Duration patience = job.arguments.duration("for").value_or(3min);

    DirectDevice& device = job.direct_device("step");
    const Memory memory = job.read_memory();
    const bool has_code = memory.image && memory.image->starts[engine];
    if (!has_code && memory.obstacle)
        cli::report(Severity::note, memory.obstacle->within("cannot show instructions: "));

    const Duration began = job.host.clock.now();
    for (unsigned done = 0; done < *count; ++done) {
        if (!device.step(engine, patience))
            throw Error({Diag::timed_out,
                         fmt::format("engine{} has not finished its instruction after {}, and will "
                                     "hold when it does",
                                     engine.number(), format_duration(patience)),
                         "it may be waiting for a trigger"},
                        ETIMEDOUT);
        const DeviceStatus status = device.status();
        if (job.wants_json()) {
            cli::print(moment_json(job.host.clock.now() - began, device.board(), status).text(-1));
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
                           ? moment_json(time, device.board(), status).text(-1)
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
        throw Error(
            {Diag::timed_out, fmt::format("timed out after {} waiting for an interrupt",
                                          format_duration(job.arguments.duration("for").value()))},
            ETIMEDOUT);
    Json numbers = Json::array();
    for (const Engine engine : raised)
        numbers.push_back(engine.number());
    if (job.wants_json())
        cli::print_json(Json::object({{"interrupts", numbers}}));
    else
        cli::print(fmt::format("interrupt from {}\n", name_engines(raised)));
    return 0;
}

} // namespace lp55::ctl
