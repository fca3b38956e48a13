// SPDX-License-Identifier: GPL-2.0-only
#include "device/warnings.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

namespace lp55 {

std::string name_engines(const std::vector<Engine>& engines) {
    std::vector<std::string> names;
    names.reserve(engines.size());
    for (const Engine engine : engines)
        names.push_back(fmt::format("engine{}", engine.number()));
    return join(names, " and ");
}

std::vector<std::string> row_warnings(const Assignment& assignment, LedMask row) {
    const auto& program = assignment.program;
    if (program.reads_row && row.empty() && !assignment.leds && program.changes_levels)
        return {fmt::format("{} drives the LEDs in engine{}_leds, and there are none; choose some "
                            "with --leds",
                            program.name, assignment.engine.number())};
    if (!program.reads_row && assignment.leds)
        return {fmt::format("--leds has no effect, because {} does not map them with 9d80",
                            program.name)};
    return {};
}

std::vector<std::string> led_warnings(const SysfsChip& device, LedMask driven) {
    std::vector<std::string> warnings;
    LedMask unlisted;
    for (const Led output : all_leds) {
        if (!driven.contains(output))
            continue;
        const BoardLed* led = device.board().find(output);
        if (led == nullptr) {
            unlisted |= LedMask(output);
            continue;
        }
        if (led->current.tenths_ma == 0)
            warnings.push_back(fmt::format("{} will stay dark: its led_current is 0", led->name));
        if (const auto trigger = device.trigger(*led); !trigger.empty())
            warnings.push_back(fmt::format("the kernel trigger '{}' also drives {}; write 'none' "
                                           "to its trigger file",
                                           trigger, led->name));
    }
    // With no LED known at all, it is our knowledge that is lacking.
    if (!unlisted.empty() && !device.board().leds.empty())
        warnings.push_back(fmt::format("the board lists no LED on {}; anything wired there gets "
                                       "the chip's default of {} mA",
                                       device.board().describe(unlisted),
                                       reset_current.milliamps()));
    return warnings;
}

} // namespace lp55
