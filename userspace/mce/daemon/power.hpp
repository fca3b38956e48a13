// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/sysfs/sysfs.hpp"
#include "mce/daemon/arbiter.hpp"

namespace lp55::mce {

/// What UPower or the kernel says of the charger and the system's battery.
struct PowerState {
    enum class Battery { absent, discharging, charging, full, idle };

    std::optional<bool> is_charger_online; ///< Empty if no charger is listed.
    Battery battery = Battery::absent;
    std::optional<double> percentage;
    bool is_called_low = false; ///< By the gauge, whatever the percentage.
};

/// Reads /sys/class/power_supply.
PowerState read_power_supplies(Sysfs& sysfs);

/// Raises the patterns that MCE raises by itself, and so never asks for on D-Bus.
class SystemPatterns {
public:
    /// A pattern is touched only when its cause changes, so a timeout or a request holds until
    /// then.
    void update(Arbiter& arbiter, const PowerState& power);

    unsigned low_percentage = 5; ///< As MCE's default.

private:
    void set(Arbiter& arbiter, const std::string& name, bool active);

    std::set<std::string> raised_;
    bool is_full_ = false;
};

} // namespace lp55::mce
