// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/currents.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "device/sysfs/messages.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <map>

namespace lp55 {
namespace {

/// The driver refuses any current above max_current, which is 0 where the tree has no max-cur.
bool accepts_current(const SysfsChip& device, const LedClassDevice& led, Current current) {
    const auto text = device.sysfs().try_read(device.attribute(led, "max_current"));
    return parse_unsigned(trim(text.value_or(""))).value_or(0) >= current.tenths_ma;
}

bool can_settle(const SysfsChip& device, Led output) {
    const LedClassDevice* led = device.class_device(output);
    return device.has_stray_current(output) && accepts_current(device, *led, device.current(*led));
}

/// The most that an output can have once settle_currents() has been called.
Current highest_current(const SysfsChip& device, Led output) {
    return can_settle(device, output) ? device.current(*device.class_device(output))
                                      : *device.possible_currents(output).rbegin();
}

std::string ways_to_light(const SysfsChip& device, LedMask refused) {
    bool has_multi_led = false;
    bool is_settable = true;
    for (const Led output : refused.leds()) {
        const auto devices = device.class_devices_on(output);
        const LedClassDevice* led = device.class_device(output);
        has_multi_led |= !devices.empty() && devices.front()->is_multicolour;
        is_settable &= led != nullptr && !led->is_multicolour && accepts_current(device, *led, {1});
    }
    std::vector<std::string> ways;
    if (is_settable)
        ways.emplace_back("set a lower current");
    if (has_multi_led && device.faults().ignores_multi_led_outputs)
        ways.emplace_back("install the patched driver, which applies led-cur to multi-led nodes");
    ways.push_back(fmt::format("unbind the driver and use the device {}", i2c_name(device.name())));
    return join(ways, "; or ");
}

std::vector<Problem> led_warnings(const SysfsChip& device, LedMask driven,
                                  std::optional<Current> new_current) {
    const Board& board = device.board();
    std::vector<Problem> warnings;
    std::set<const LedClassDevice*> seen;
    for (const Led output : (driven & board.wired()).leds()) {
        const LedClassDevice* led = device.class_device(output);
        if ((new_current ? *new_current : highest_current(device, output)) == Current())
            warnings.push_back(
                {Diag::led_dark,
                 fmt::format("{} will stay off, because its led_current is 0",
                             led != nullptr && !led->is_multicolour ? printable(led->name)
                                                                    : board.label(output))});
        if (led == nullptr || !seen.insert(led).second)
            continue;
        if (const auto trigger = device.trigger(*led); !trigger.empty())
            warnings.push_back({Diag::kernel_trigger,
                                fmt::format("the kernel trigger '{}' also drives {}", trigger,
                                            printable(led->name)),
                                "write 'none' to its trigger file"});
    }
    // With no LED known at all, it is our knowledge that is lacking.
    if (const LedMask unlisted = driven.without(board.wired());
        !unlisted.empty() && !board.leds.empty())
        warnings.push_back({Diag::unlisted_output,
                            fmt::format("the board defines no LED on {}; anything connected there "
                                        "gets the chip's default current of {} mA",
                                        board.describe(unlisted), reset_current.milliamps())});
    return warnings;
}

} // namespace

const LedClassDevice& known_class_device(const SysfsChip& device, Led output) {
    if (const LedClassDevice* known = device.class_device(output))
        return *known;
    std::vector<std::string> names;
    for (const LedClassDevice* each : device.class_devices_on(output))
        names.push_back(printable(each->name));
    if (names.empty())
        throw Unsupported(
            needs_i2c(device, fmt::format("the driver has no LED on {}", output_name(output))));
    throw Unsupported(
        {Diag::led_unidentified,
         fmt::format("cannot determine from sysfs which {} {} is {}",
                     names.size() == 1 ? "colour of" : "of", join(names, ", "),
                     output_name(output)),
         fmt::format("run as root so that the boot device tree can be read, give each LED node a "
                     "unique chan-name, or unbind the driver and use the device {}",
                     i2c_name(device.name()))});
}

void check_current_is_settable(const SysfsChip& device, Led output) {
    const LedClassDevice& led = known_class_device(device, output);
    if (led.is_multicolour)
        throw Unsupported(needs_i2c(
            device, fmt::format("the driver cannot set the currents of {}, a multicolor LED",
                                printable(led.name))));
    if (!accepts_current(device, led, {1}))
        throw Unsupported(
            needs_i2c(device, fmt::format("the driver rejects every current for {}, because it has "
                                          "no max-cur in the device tree",
                                          printable(led.name))));
}

void check_may_light(const SysfsChip& device, LedMask leds, std::optional<Current> users_limit) {
    if (device.policy.allows_overcurrent)
        return;
    const Board& board = device.board();
    std::map<std::string, LedMask> by_cause;
    LedMask refused;
    bool all_are_rated = true;
    for (const Led output : (leds & board.wired()).leds()) {
        const Current present = highest_current(device, output);
        const Current rating =
            rated_current(board, output, users_limit ? users_limit : device.policy.users_limit);
        if (present <= rating)
            continue;
        const bool is_rated = board.find(output)->max_current != Current();
        by_cause[fmt::format("at {} mA, above {} {} mA", present.milliamps(),
                             is_rated ? "the rating of" : "the limit for an unrated LED,",
                             rating.milliamps())] |= LedMask(output);
        refused |= LedMask(output);
        all_are_rated &= is_rated;
    }
    if (refused.empty())
        return;
    std::vector<std::string> causes;
    causes.reserve(by_cause.size());
    for (const auto& [cause, outputs] : by_cause)
        causes.push_back(fmt::format("{} {}", board.describe(outputs), cause));
    throw Error(
        {all_are_rated ? Diag::overcurrent : Diag::unrated_overcurrent,
         fmt::format("the driver has left {}, so no LED was turned on", join(causes, ", and ")),
         ways_to_light(device, refused)},
        ERANGE);
}

void settle_currents(const SysfsChip& device, LedMask leds) {
    for (const Led output : leds.leds())
        if (can_settle(device, output))
            device.set_current(*device.class_device(output), highest_current(device, output));
}

std::vector<Problem> check_leds(const SysfsChip& device, LedMask driven,
                                const LoadOptions& options) {
    // A board that lists some LEDs is believed to have no others, and a warning names those
    // outputs.
    const Board& board = device.board();
    if (!options.current)
        check_may_light(device, driven, options.max_current);
    else
        for (const Led output : (board.leds.empty() ? driven : driven & board.wired()).leds()) {
            check_current(board, output, *options.current, options.max_current);
            check_current_is_settable(device, output);
        }
    return led_warnings(device, driven, options.current);
}

void set_currents(const SysfsChip& device, LedMask driven, const LoadOptions& options) {
    if (!options.current)
        return settle_currents(device, driven);
    for (const Led output : (driven & device.board().wired()).leds())
        device.set_current(known_class_device(device, output), *options.current);
}

} // namespace lp55
