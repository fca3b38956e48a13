// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs_messages.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

#include <cerrno>

namespace lp55 {
namespace {

/// Linux's "2-0032" is "i2c:2:0x32".
std::string i2c_name(const std::string& sysfs_name) {
    const auto parts = split(sysfs_name, '-');
    const auto bus = parse_unsigned(parts.front());
    const auto address = parse_unsigned(parts.back(), 16);
    return parts.size() == 2 && bus && address ? fmt::format("i2c:{}:0x{:02x}", *bus, *address)
                                               : "i2c:BUS:ADDR";
}

std::string this_needs_i2c(const SysfsChip& device) {
    return fmt::format("this needs I2C (--device {}, with the driver unbound or --force) or USB",
                       i2c_name(device.name()));
}

} // namespace

std::string needs_i2c(const SysfsChip& device, const std::string& reason) {
    return reason + "; " + this_needs_i2c(device);
}

std::string or_else_i2c(const SysfsChip& device, const std::string& reason) {
    return reason + "; without it, " + this_needs_i2c(device);
}

std::string advice_on(const SysfsChip& device, int code) {
    for (const auto& led : device.board().leds)
        if (code == EBUSY && device.trigger(led) == "pattern")
            return fmt::format("; a hw_pattern on {} may have the engine or its memory: write "
                               "'none' to that LED's trigger",
                               led.name);
    return code == EACCES ? "; the driver's files can be written by root only" : "";
}

} // namespace lp55
