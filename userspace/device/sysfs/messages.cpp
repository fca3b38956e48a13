// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/messages.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55 {

std::string i2c_name(std::string_view linux_name) {
    const auto parts = split(linux_name, '-');
    const auto bus = parse_unsigned(parts.front());
    const auto address = parse_unsigned(parts.back(), 16);
    return parts.size() == 2 && bus && address ? fmt::format("i2c:{}:0x{:02x}", *bus, *address)
                                               : "i2c:BUS:ADDR";
}

Problem needs_i2c(const SysfsChip& device, const std::string& reason) {
    const auto name = i2c_name(device.name());
    return {
        Diag::needs_i2c, reason,
        fmt::format("use direct I2C access ({}, with the driver unbound) or a USB bridge", name),
        name};
}

Problem or_else_i2c(const SysfsChip& device, const std::string& reason) {
    Problem problem = needs_i2c(device, reason);
    problem.code = Diag::needs_driver_or_i2c;
    problem.hint = "alternatively, " + problem.hint;
    return problem;
}

std::string advice_on(const SysfsChip& device, int code) {
    if (code == EBUSY)
        if (const auto leds = device.leds_with_hw_pattern(); !leds.empty())
            return fmt::format("a hw_pattern on {} may be using the engine or its memory; write "
                               "'none' to that LED's trigger file",
                               printable(join(leds, " or ")));
    return code == EACCES ? "only root can write the driver's sysfs attributes" : "";
}

} // namespace lp55
