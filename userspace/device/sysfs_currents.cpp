// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs_currents.hpp"

#include "board/current_limit.hpp"
#include "device/sysfs_messages.hpp"
#include "device/warnings.hpp"

#include <fmt/core.h>

namespace lp55 {

const BoardLed& listed_led(const SysfsChip& device, Led output) {
    if (const BoardLed* led = device.board().find(output))
        return *led;
    throw Unsupported(
        needs_i2c(device, fmt::format("the driver has no LED on D{}", output.number())));
}

void check_current_is_settable(const SysfsChip& device, const BoardLed& led) {
    if (!device.current(led))
        throw Unsupported(needs_i2c(
            device,
            fmt::format("the driver cannot set the currents of {}, a multicolor LED", led.name)));
    if (led.max_current == Current())
        throw Unsupported(needs_i2c(
            device, fmt::format("the driver refuses any current for {}, which has no max-cur in "
                                "the device tree",
                                led.name)));
}

LedMask driven_leds(const LoadReport& report) {
    LedMask driven;
    for (const auto& engine : report.engines)
        driven |= engine.leds;
    return driven;
}

std::vector<std::string> check_leds(const SysfsChip& device, LedMask driven,
                                    const LoadOptions& options) {
    if (!options.current)
        return led_warnings(device, driven);
    // A board that lists some LEDs is believed to have no others, and a warning names those
    // outputs.
    const Board& board = device.board();
    for (const Led output : (board.leds.empty() ? driven : driven & board.wired()).leds()) {
        check_current(board, output, *options.current, options.max_current);
        check_current_is_settable(device, listed_led(device, output));
    }
    SysfsChip afterwards = device;
    afterwards.note_current(driven, *options.current);
    return led_warnings(afterwards, driven);
}

void set_currents(const SysfsChip& device, LedMask driven, const LoadOptions& options) {
    for (const auto& led : device.board().leds)
        if (options.current && driven.contains(led.output))
            device.set_current(led, *options.current);
}

} // namespace lp55
