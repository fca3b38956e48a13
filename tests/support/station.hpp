// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/sysfs/fake_device.hpp"
#include "fakes/usb/fake_bridge.hpp"
#include "host/host.hpp"
#include "tests/support/files.hpp"

#include <gtest/gtest.h>

namespace lp55 {
void PrintTo(Route route, std::ostream* out);
} // namespace lp55

namespace lp55::test {

/// A fake chip, in this process, and one way to reach it. Behind a driver it is an LP5523 with the
/// N900's LEDs; otherwise it is as after power-on, and an LP5523 is said to be on an N900.
class Station {
public:
    explicit Station(Route route, const Chip& chip = lp5523);
    ~Station();

    Device& device() const { return *device_; }
    fakes::FakeChip& chip() const { return *chip_; }
    fakes::Lp5523& lp5523_chip() const { return dynamic_cast<fakes::Lp5523&>(*chip_); }
    fakes::FakeBus& bus() const { return *bus_; }
    fakes::FakeBridge& bridge() const { return *bridge_; }
    Clock& clock() const { return host_->clock; }
    const Host& host() const { return *host_; }
    const DeviceChoice& choice() const { return choice_; }
    /// Past the route.
    Registers registers() const { return {*bus_, I2cAddress{0x32}}; }

    struct Program {
        unsigned engine;
        std::string text;
        std::optional<LedMask> leds = {};
    };
    ProgramSet programs(const std::vector<Program>& each) const;
    LoadReport load(const std::vector<Program>& each, const LoadOptions& options = {}) const;

    /// The commands, with the options that name this device.
    Outcome lp55load(const std::vector<std::string>& words) const;
    Outcome lp55ctl(const std::vector<std::string>& words) const;

    /// What the LEDs do from now on.
    Trace watch(Duration duration) const;
    std::vector<std::string> violations() const;

private:
    struct Bare;

    std::vector<std::string> with_device(std::vector<std::string> words) const;

    std::unique_ptr<fakes::FakeDevice> with_driver_;
    std::unique_ptr<Bare> bare_;
    fakes::FakeChip* chip_;
    fakes::FakeBus* bus_;
    std::unique_ptr<fakes::FakeBridge> bridge_;
    std::optional<Host> host_;
    DeviceChoice choice_;
    std::unique_ptr<Device> device_;
};

/// Runs a command's function in this process.
Outcome capture(const std::function<int()>& command);

/// The part of a trace that begins with its first light, as if that were time zero.
Trace from_first_light(const Trace& trace, Ticks length);

} // namespace lp55::test
