// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/sysfs/sysfs.hpp"
#include "fakes/bus/timeline.hpp"
#include "fakes/chips/lp5523.hpp"
#include "fakes/driver/engines.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"

#include <gmock/gmock.h>

#include <memory>

namespace lp55::test {

using fakes::DriverKind;

/// A driver, fake or real, that has just probed a fake chip: unless a test sets up its own, an
/// LP5523 with the N900's LEDs. Time is held, so the engines move only in watch().
class Rig {
public:
    struct Parts {
        Sysfs& sysfs;
        fakes::FakeBus& bus;
        fakes::Timeline& timeline;
        fakes::FakeChip& chip;
        Clock& clock;
        std::string path;
        std::function<void()> finish_firmware;
        std::shared_ptr<void> owner;
    };

    explicit Rig(Parts parts);

    Sysfs& sysfs() const { return parts_.sysfs; }
    fakes::FakeBus& bus() const { return parts_.bus; }
    fakes::Timeline& timeline() const { return parts_.timeline; }
    fakes::Lp5523& chip() const { return dynamic_cast<fakes::Lp5523&>(parts_.chip); }
    Clock& clock() const { return parts_.clock; }
    const std::string& path() const { return parts_.path; }

    /// Writes with a newline, as echo does, and returns the errno. A relative name is in the
    /// chip's directory.
    int echo(const std::string& name, std::string_view value) const;
    /// Waits for the write to reach the chip, which newer kernels leave to a work item.
    void set_brightness(const std::string& led, unsigned level) const;
    int write(const std::string& name, std::string_view value) const;
    /// Without the newline. A failure gives "errno N".
    std::string cat(const std::string& name) const;

    /// Writes "load", the mask if there is one, and the program. Returns the first errno.
    int load(unsigned engine, std::string_view program, std::string_view mask = "") const;
    /// And then "run".
    int start(unsigned engine, std::string_view program, std::string_view mask = "") const;
    int set_mode(unsigned engine, std::string_view mode) const;
    /// Such as "run load disabled", from the chip's registers.
    std::string modes() const;

    /// Gives the firmware loader a program, and waits until the driver has dealt with it.
    void send_firmware(unsigned engine, std::string_view program) const;

    /// What the LEDs do from now on.
    Trace watch(Duration duration) const;
    Trace watch_ticks(long ticks) const;
    std::vector<std::string> violations() const;

private:
    std::string full(const std::string& name) const;

    Parts parts_;
};

Rig make_fake_rig(DriverKind kind);

/// Each test program that has the conformance suite defines this.
Rig make_rig(DriverKind kind);

/// Its chip clears ENGINE_BUSY at once, so that the number of polls does not vary.
inline Rig quick_rig(DriverKind kind) {
    Rig rig = make_rig(kind);
    rig.chip().busy_time = {};
    return rig;
}

std::string driver_name(const testing::TestParamInfo<DriverKind>& info);

} // namespace lp55::test
