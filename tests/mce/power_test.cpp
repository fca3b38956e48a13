// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/power.hpp"
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

#include <filesystem>

namespace lp55::test::power_test {
namespace {

using namespace testing;

/// The power supplies as an N900 lists them.
class SystemPatterns : public Test {
protected:
    SystemPatterns() {
        std::vector<mce::Pattern> patterns(4);
        for (std::size_t i = 0; i < patterns.size(); ++i)
            patterns[i].name =
                std::string("Pattern") +
                std::array{"BatteryCharging", "BatteryFull", "BatteryLow", "DeviceOn"}.at(i);
        arbiter.configure(patterns, {});
        for (const auto& [file, value] : {std::pair{"a-mouse/type", "Battery"},
                                          {"a-mouse/scope", "Device"},
                                          {"a-mouse/status", "Full"},
                                          {"a-voltage/type", "Battery"},
                                          {"gauge/type", "Battery"},
                                          {"usb/type", "USB"}})
            put(file, value);
    }

    void put(const std::string& file, const std::string& value) {
        const auto path = "class/power_supply/" + file;
        std::filesystem::create_directories(std::filesystem::path(root.path(path)).parent_path());
        root.add(path, value + "\n");
    }

    std::string active_with(const std::string& online, const std::string& status, int capacity) {
        put("usb/online", online);
        put("gauge/status", status);
        put("gauge/capacity", std::to_string(capacity));
        SystemSysfs sysfs(root.path());
        raiser.update(arbiter, mce::read_power_supplies(sysfs));
        std::string names;
        for (const mce::Pattern* pattern : arbiter.patterns())
            names += arbiter.is_active(pattern->name) ? pattern->name.substr(7) : "";
        return names;
    }

    ScratchDirectory root;
    mce::Arbiter arbiter;
    mce::SystemPatterns raiser;
};

TEST_F(SystemPatterns, FollowADayOfTheBattery) {
    EXPECT_EQ(active_with("0", "Discharging", 5), "DeviceOn");
    EXPECT_EQ(active_with("0", "Discharging", 4), "BatteryLowDeviceOn");
    arbiter.context.state = mce::SystemState::acting_dead;
    EXPECT_EQ(active_with("1", "Discharging", 4), "BatteryCharging");
    EXPECT_EQ(active_with("1", "Full", 100), "BatteryChargingBatteryFull");
    EXPECT_EQ(active_with("1", "Charging", 99), "BatteryChargingBatteryFull");
    EXPECT_EQ(active_with("0", "Full", 100), "");
}

TEST_F(SystemPatterns, StayDismissedUntilTheirCauseComesAgain) {
    active_with("1", "Charging", 50);
    arbiter.set_active("PatternBatteryCharging", false);
    EXPECT_EQ(active_with("1", "Charging", 51), "DeviceOn");
    active_with("0", "Discharging", 51);
    EXPECT_EQ(active_with("1", "Charging", 51), "BatteryChargingDeviceOn");
}

} // namespace
} // namespace lp55::test::power_test
