// SPDX-License-Identifier: GPL-2.0-only
#include "tools/lp55ctl/job.hpp"

#include "device/warnings.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/cli/program_arguments.hpp"

#include <fmt/core.h>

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
    throw Unsupported(fmt::format("no driver offers '{}', which needs I2C or USB: give --device "
                                  "i2c:BUS:ADDR, with the driver unbound or with --force",
                                  command));
}

Restart Job::restart() const {
    return arguments.has("restart") ? Restart::allowed : Restart::forbidden;
}

std::vector<std::string> Job::operands(std::size_t least, std::size_t most,
                                       std::string_view usage) const {
    auto words = arguments.operands();
    if (words.size() < least || words.size() > most)
        throw UsageError(fmt::format("the usage is: lp55ctl {}", usage));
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
    if (!memory.restarted.empty())
        cli::report("lp55ctl", Severity::note, "restarted " + name_engines(memory.restarted));
    return memory;
}

Engine to_engine(const std::string& word) {
    if (const auto engine = cli::parse_engine_word(word))
        return *engine;
    throw UsageError(fmt::format("'{}' is no engine; use engine1, engine2 or engine3", word));
}

} // namespace lp55::ctl
