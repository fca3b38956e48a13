// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/self_test.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "device/sysfs/engines.hpp"
#include "device/sysfs/messages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

/// Reads "LED 6 FAIL", or the LP5569's "LED 6 OPEN FAIL" and "LED 6 SHORTED FAIL".
std::string describe_fault(const Board& board, std::string_view line) {
    const auto fields = split(line, ' ');
    const auto channel = fields.size() >= 3 ? parse_unsigned(fields[1]) : std::nullopt;
    if (!channel || *channel >= Led::count)
        throw Error(
            {Diag::device_error, fmt::format("the driver's self-test reported '{}': the chip did "
                                             "not respond, or its external clock is missing",
                                             printable(line))},
            EIO);
    return fmt::format("{} is {}", board.full_label(Led::from_index(*channel)),
                       fields.size() == 3 ? "open or shorted" : lower_case(fields[2]));
}

/// Before Linux 6.2, the test gives output N the led-cur of the Nth node, for N from 0 to 8.
bool suits_old_self_test(const SysfsChip& device, const ChipNode& node) {
    if (node.leds.size() != Led::count)
        return false;
    const auto ordered = in_boot_order(device.sysfs(), node);
    return std::ranges::all_of(all_leds, [&](Led output) {
        const LedNode& led = (ordered ? *ordered : node).leds[output.index()];
        return (ordered && led.mask() == LedMask(output)) ||
               std::ranges::all_of(node.leds, [&](const LedNode& other) {
                   return other.current() == led.current();
               });
    });
}

/// Returns nothing if the driver's test is sound on this board.
std::string flaw_in_self_test(const SysfsChip& device) {
    const Board& board = device.board();
    const DriverFaults& faults = device.faults();
    const bool is_lp5569 = device.chip().family == Family::lp5569;
    const ChipNode node = read_of_node(device.sysfs(), device.path(), device.chip());
    if (device.class_devices().empty())
        return "the driver has no LEDs to test";
    if (faults.self_test_assumes_nine_leds && !is_lp5569 && !suits_old_self_test(device, node))
        return fmt::format("the self-test of Linux {} assumes nine LED nodes in the order of the "
                           "outputs; on this board it would {}write stray currents",
                           printable(faults.kernel_release),
                           node.leds.size() < Led::count ? "read past its LED array, and could "
                                                         : "");
    if ((faults.ignores_multi_led_outputs || is_lp5569) &&
        std::ranges::any_of(node.leds, &LedNode::is_multi_led))
        return "this driver's self-test tests only output 0 in place of a multi-led node's outputs";
    // The stock test steps through its LEDs and its nodes separately, and loses its place.
    if (faults.ignores_multi_led_outputs && !device.is_patched() &&
        std::ranges::count(node.leds, Current(), &LedNode::current) > 0)
        return "this driver's self-test tests the wrong outputs when an LED node has no led-cur";

    constexpr Current lp5569_test_current{255};
    for (const auto& led : board.leds) {
        if (device.class_devices_on(led.output).empty())
            return fmt::format("the driver has no LED on {}, and would not test it",
                               board.full_label(led.output));
        const Current tested_at = is_lp5569 ? lp5569_test_current : led.current;
        const Current rating = rated_current(board, led.output, device.policy.users_limit);
        if (tested_at > rating && !device.policy.allows_overcurrent)
            return fmt::format("the {}'s driver tests at {} mA, which is too much for {} ({} mA)",
                               device.chip().title, tested_at.milliamps(), board.label(led.output),
                               rating.milliamps());
    }
    return "";
}

/// Anyone may read `selftest`, but only root can light the LEDs again afterwards.
void check_can_restore(const SysfsChip& device) {
    for (const auto& led : device.class_devices())
        for (const char* file : {"brightness", "led_current"})
            if (const auto path = device.attribute(led, file);
                device.sysfs().exists(path) && !device.sysfs().is_writable(path))
                throw Error({Diag::permission_denied,
                             fmt::format("the self-test turns the LEDs off, and they could not be "
                                         "restored, because {} is not writable",
                                         printable(path)),
                             "run as root"},
                            EACCES);
}

/// The test leaves the LEDs dark, and if it fails, at the device tree's currents.
void put_leds_back(const SysfsChip& device) {
    for (const auto& led : device.class_devices()) {
        const auto number_in = [&](const char* file) {
            const auto text = device.sysfs().try_read(device.attribute(led, file));
            return parse_unsigned(trim(text.value_or(""))).value_or(0);
        };
        if (!led.is_multicolour && number_in("led_current") <= number_in("max_current"))
            device.set_current(led, device.current(led));
        // Writing 0 would remove the trigger.
        if (device.trigger(led).empty() || number_in("brightness") != 0)
            device.restore_brightness(led);
    }
}

} // namespace

std::vector<std::string> run_driver_self_test(const SysfsChip& device) {
    if (const auto flaw = flaw_in_self_test(device); !flaw.empty())
        throw Unsupported(
            {Diag::unsafe_self_test, flaw, needs_i2c(device, flaw).hint, i2c_name(device.name())});
    check_can_restore(device);
    if (const auto busy = busy_engines(device); !busy.empty())
        throw Error({Diag::engine_busy, "cannot test the LEDs while an engine is running",
                     fmt::format("stop {}", name_engines(busy))},
                    EBUSY);
    const std::string result = device.read("selftest");
    put_leds_back(device);

    std::vector<std::string> faults;
    if (result != "OK")
        for (const auto line : split(result, '\n'))
            faults.push_back(describe_fault(device.board(), line));
    return faults;
}

} // namespace lp55
