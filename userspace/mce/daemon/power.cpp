// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/power.hpp"

#include "base/strings.hpp"

namespace lp55::mce {

PowerState read_power_supplies(Sysfs& sysfs) {
    using enum PowerState::Battery;
    const std::string directory = "/sys/class/power_supply";
    PowerState power;
    for (const auto& name : sysfs.list(directory)) {
        const auto supply = std::string(directory).append("/").append(name).append("/");
        const auto read = [&](const char* file) {
            return std::string(trim(sysfs.try_read(supply + file).value_or("")));
        };
        // Such as a mouse's battery.
        if (read("scope") == "Device")
            continue;
        if (read("type") != "Battery") {
            if (const auto online = read("online"); !online.empty())
                power.is_charger_online = power.is_charger_online == true || online != "0";
            continue;
        }
        // The N900 also lists a battery that has only a voltage.
        const auto status = read("status");
        if (power.battery != absent || status.empty() || read("present") == "0")
            continue;
        power.battery = status == "Charging"       ? charging
                        : status == "Full"         ? full
                        : status == "Not charging" ? idle
                                                   : discharging;
        power.percentage = parse_unsigned(read("capacity"));
        const auto level = read("capacity_level");
        power.is_called_low = level == "Low" || level == "Critical";
    }
    return power;
}

void SystemPatterns::update(Arbiter& arbiter, const PowerState& power) {
    using enum PowerState::Battery;
    const bool has_battery = power.battery != absent;
    const bool is_plugged_in =
        has_battery && power.is_charger_online.value_or(power.battery != discharging);
    // A charger tops a full battery up now and then, which is not worth showing.
    is_full_ =
        is_plugged_in && (power.battery == full || (is_full_ && power.battery != discharging));
    const bool is_low =
        power.is_called_low || (power.percentage && *power.percentage < low_percentage);

    set(arbiter, "PatternBatteryCharging", is_plugged_in);
    set(arbiter, "PatternBatteryFull", is_full_);
    set(arbiter, "PatternBatteryLow", has_battery && is_low && !is_plugged_in);
    set(arbiter, "PatternDeviceOn", arbiter.context.state == SystemState::user);
}

void SystemPatterns::set(Arbiter& arbiter, const std::string& name, bool active) {
    if (raised_.contains(name) == active)
        return;
    if (arbiter.set_active(name, active) && active)
        raised_.insert(name);
    else
        raised_.erase(name);
}

} // namespace lp55::mce
