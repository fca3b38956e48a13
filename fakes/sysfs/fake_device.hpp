// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/boards/board_chips.hpp"
#include "fakes/bus/timeline.hpp"
#include "fakes/chips/lp5523.hpp"
#include "fakes/sysfs/bound_driver.hpp"

#include <list>

namespace lp55::fakes {

/// A whole machine in process: a sysfs tree laid out like the N900's, over a driver, over a bus,
/// over a board's chips. Time passes only when `clock` sleeps or the bus is advanced.
class FakeDevice {
public:
    /// A chip is on bus 2, as the N900's is, unless its tree has an alias for another.
    static constexpr const char* path = "/sys/bus/i2c/devices/2-0032";
    /// The kernel whose driver this follows.
    static constexpr const char* kernel_release = "6.12.122";

    /// With no driver, the chips are in sysfs and nothing is bound to them. Throws Error if one is
    /// not an LP5523 or LP55231. A probe that fails leaves its chip unbound, and is no error.
    explicit FakeDevice(std::optional<DriverKind> kind,
                        const BoardTree& tree = find_board_tree("n900"));
    FakeDevice(const FakeDevice&) = delete;
    FakeDevice& operator=(const FakeDevice&) = delete;

    Lp5523& chip_at(I2cAddress address) const;
    void set_kernel_release(const std::string& release);
    /// Adds /sys/class/i2c-adapter, which older scripts use and Linux 6.12 no longer has.
    void add_adapter_class();
    /// A line for each chip whose probe failed, or on which the real driver would crash.
    const std::vector<std::string>& warnings() const { return warnings_; }

    const std::vector<BoardChip> chips;
    Lp5523& chip; ///< The first.
    FakeBus bus;
    Timeline timeline{bus};
    VirtualClock clock{timeline};
    FakeSysfs sysfs;

private:
    void add_device_tree();
    std::string add_client(const BoardChip& each);
    void probe(DriverKind kind, const BoardChip& each, const std::string& directory);

    std::list<BoundDriver> drivers_;
    std::vector<std::string> warnings_;
};

} // namespace lp55::fakes
