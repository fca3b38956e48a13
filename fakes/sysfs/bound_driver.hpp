// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/driver/driver.hpp"
#include "fakes/sysfs/fake_sysfs.hpp"

namespace lp55::fakes {

/// What appears in sysfs when the driver takes a chip: its attributes, its LEDs and the firmware
/// loader.
class BoundDriver {
public:
    /// `directory` is the chip's own, under /sys/devices. If the probe fails, this throws Error and
    /// adds nothing.
    BoundDriver(FakeSysfs& sysfs, std::string directory, DriverKind kind, Registers registers,
                Clock& clock, const ChipNode& node);
    BoundDriver(const BoundDriver&) = delete;
    BoundDriver& operator=(const BoundDriver&) = delete;

    bool crashes() const { return driver_.crashes(); }

private:
    void add(const std::string& directory, const Attribute& attribute);
    void add_led(ClassLed& led);
    void select_engine(std::string_view text);
    void control_firmware_loading(std::string_view text);

    FakeSysfs* sysfs_;
    std::string directory_;
    std::string firmware_name_;
    Driver driver_;
    std::string firmware_;
    bool firmware_loading_ = false;
};

} // namespace lp55::fakes
