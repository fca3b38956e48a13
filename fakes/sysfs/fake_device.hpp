// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/bus/timeline.hpp"
#include "fakes/chips/lp5523.hpp"
#include "fakes/driver/driver.hpp"
#include "fakes/sysfs/fake_sysfs.hpp"

#include <optional>

namespace lp55::fakes {

/// A whole machine in process: a sysfs tree laid out like the N900's, over a driver, over a bus,
/// over a chip. Time passes only when `clock` sleeps or the bus is advanced.
class FakeDevice {
public:
    static constexpr const char* path = "/sys/bus/i2c/devices/2-0032";

    explicit FakeDevice(DriverKind kind, const Board& board = n900_board());
    FakeDevice(const FakeDevice&) = delete;
    FakeDevice& operator=(const FakeDevice&) = delete;

    Lp5523 chip;
    FakeBus bus;
    Timeline timeline{bus};
    VirtualClock clock{timeline};
    FakeSysfs sysfs;

private:
    void add(const std::string& folder, const Attribute& attribute);
    void add_led(const BoardLed& led);
    void select_engine(std::string_view text);
    void control_firmware_loading(std::string_view text);

    std::unique_ptr<Driver> driver_;
    std::string firmware_;
    bool firmware_loading_ = false;
};

} // namespace lp55::fakes
