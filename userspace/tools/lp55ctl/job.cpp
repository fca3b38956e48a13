// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55ctl/job.hpp"

#include "base/problem.hpp"
#include "device/engine_names.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/program_arguments.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::ctl {

Device& Job::device() {
    if (!device_)
        device_ = open_device(host, cli::device_choice(arguments));
    return *device_;
}

DirectDevice& Job::direct_device(std::string_view command) {
    if (auto* direct = dynamic_cast<DirectDevice*>(&device()))
        return *direct;
    throw Unsupported({Diag::needs_i2c,
                       fmt::format("'{}' is not available through the kernel driver", command), "",
                       "i2c:BUS:ADDR"});
}

Restart Job::restart() const {
    return arguments.has("restart") ? Restart::allowed : Restart::forbidden;
}

std::vector<std::string> Job::operands(std::size_t least, std::size_t most,
                                       std::string_view usage) const {
    auto words = arguments.operands();
    if (words.size() < least || words.size() > most)
        throw UsageError(fmt::format("wrong arguments; usage: lp55ctl {}", usage));
    return words;
}

std::vector<Engine> Job::engines() const {
    std::vector<Engine> named;
    for (const auto& word : arguments.operands())
        if (const Engine engine = to_engine(word); std::ranges::count(named, engine) == 0)
            named.push_back(engine);
    return named;
}

Memory Job::read_memory() {
    Memory memory = device().read_memory(restart());
    report_on(memory);
    return memory;
}

void report_on(Memory& memory) {
    if (!memory.restarted.empty())
        cli::report(Severity::note,
                    {Diag::engines_restarted, "restarted " + name_engines(memory.restarted)});
    if (memory.obstacle)
        memory.obstacle = cli::with_option_hints(*memory.obstacle);
}

Engine to_engine(const std::string& word) {
    if (const auto engine = cli::parse_engine_word(word))
        return *engine;
    throw UsageError(
        {Diag::usage, fmt::format("unknown engine '{}'", word), "use engine1, engine2 or engine3"});
}

} // namespace lp55::ctl
