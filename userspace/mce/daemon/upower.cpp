// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/upower.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <cstdlib>

namespace lp55::mce {
namespace {

// The numbers are those of the interface org.freedesktop.UPower.Device.
constexpr unsigned line_power_type = 1;
constexpr unsigned battery_type = 2;
constexpr unsigned low_warning = 3;

PowerState::Battery battery_in(unsigned state) {
    using enum PowerState::Battery;
    return state == 1 ? charging : state == 4 ? full : state == 5 ? idle : discharging;
}

/// Returns an empty one if the call fails, as it may for a device that has just gone.
template <typename Result>
Result ask(dbus::Connection& bus, const names::Endpoint& endpoint, const char* member,
           const dbus::Value& argument = {}) {
    try {
        const dbus::Value answer = bus.call(names::upower, endpoint, member, argument);
        return std::holds_alternative<Result>(answer) ? std::get<Result>(answer) : Result();
    } catch (const Error&) {
        return {};
    }
}

} // namespace

std::optional<PowerState> read_upower(dbus::Connection& bus) {
    auto paths = ask<std::vector<std::string>>(bus, names::upower_requests, "EnumerateDevices");
    paths.emplace_back("/org/freedesktop/UPower/devices/DisplayDevice");
    PowerState power;
    bool has_state = false;
    for (const auto& path : paths) {
        auto device = ask<dbus::Dictionary>(bus, {path.c_str(), "org.freedesktop.DBus.Properties"},
                                            "GetAll", std::string("org.freedesktop.UPower.Device"));
        const auto number = [&](const char* key) {
            return parse_unsigned(device[key]).value_or(0);
        };
        if (number("Type") == line_power_type)
            power.is_charger_online = power.is_charger_online == true || number("Online") != 0;
        if (number("Type") != battery_type || device["PowerSupply"] == "0" ||
            device["IsPresent"] == "0" || has_state)
            continue;
        // A battery with no gauge is in an unknown state, and its percentage means nothing.
        has_state = number("State") != 0;
        power.battery = battery_in(number("State"));
        power.is_called_low = number("WarningLevel") >= low_warning;
        if (has_state && !device["Percentage"].empty())
            power.percentage = std::strtod(device["Percentage"].c_str(), nullptr);
    }
    return power.battery != PowerState::Battery::absent ? std::optional(power) : std::nullopt;
}

} // namespace lp55::mce
