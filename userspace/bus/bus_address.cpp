// SPDX-License-Identifier: GPL-2.0-only
#include "bus/bus_address.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

namespace lp55 {
namespace {

bool is_led_chips_address(unsigned address) {
    return (address >= 0x30 && address <= 0x37) || (address >= 0x40 && address <= 0x45) ||
           (address >= 0x74 && address <= 0x77);
}

/// i2cdetect prints bare hex, but i2cget reads a bare number as decimal, and 50 would be an LP5523
/// to one and an EEPROM to the other. So a bare number is taken only where it can mean one thing.
I2cAddress parse_address(std::string_view text) {
    const bool has_prefix = lower_case(text).starts_with("0x");
    const auto address = parse_unsigned(has_prefix ? text.substr(2) : text, 16);
    if (!address || *address < 0x08 || *address > 0x77 ||
        (!has_prefix && !is_led_chips_address(*address)))
        throw UsageError(fmt::format(
            "invalid I2C address '{}'; expected a hex number from 0x08 to 0x77, such as 0x32",
            text));
    return static_cast<I2cAddress>(*address);
}

} // namespace

std::optional<BusAddress> BusAddress::parse(std::string_view text) {
    const auto fields = split(text, ':');
    const auto kind = lower_case(fields.front());
    if (kind == "i2c") {
        const auto adapter = fields.size() == 3 ? parse_unsigned(fields[1]) : std::nullopt;
        if (!adapter)
            throw UsageError(fmt::format(
                "invalid device '{}'; expected i2c:BUS:ADDR, such as i2c:1:0x32", text));
        return BusAddress{adapter, "", parse_address(fields.back())};
    }
    if (kind != "usb")
        return std::nullopt;
    if (fields.size() < 2 || fields.size() > 3)
        throw UsageError(fmt::format(
            "invalid device '{}'; expected usb:ADDR or usb:SERIAL:ADDR, such as usb:0x32", text));
    return BusAddress{std::nullopt, std::string(fields.size() == 3 ? fields[1] : ""),
                      parse_address(fields.back())};
}

std::string BusAddress::name() const {
    const auto bus = adapter          ? fmt::format("i2c:{}", *adapter)
                     : serial.empty() ? "usb"
                                      : "usb:" + serial;
    return fmt::format("{}:{:#04x}", bus, static_cast<unsigned>(address));
}

} // namespace lp55
