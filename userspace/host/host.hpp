// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/bus_address.hpp"
#include "bus/linux_i2c.hpp"
#include "bus/usb/usb_pipe.hpp"
#include "device/device.hpp"
#include "device/sysfs/sysfs.hpp"

#include <functional>
#include <memory>

namespace lp55 {

/// All the ways in which a machine reaches its chips. A test puts fakes in their place.
struct Host {
    Sysfs& sysfs;
    Clock& clock;
    std::function<std::unique_ptr<I2cBus>(unsigned, I2cAddress, bool force)> open_adapter =
        open_i2c_adapter;
    std::function<std::unique_ptr<BytePipe>(const std::string& serial)> open_bridge =
        open_usb_bridge;
    std::function<std::vector<std::string>()> list_bridges = list_usb_bridges;
};

struct DeviceChoice {
    /// A sysfs name or path, i2c:BUS:ADDR or usb[:SERIAL]:ADDR. Empty for the only chip in sysfs.
    std::string device;
    /// The kind of chip, where the kernel cannot tell. By default it is the board's, or else an
    /// LP5523.
    const Chip* chip = nullptr;
    /// Its LEDs are used where the kernel has no device tree for the chip. Where it has, the lower
    /// of the two limits holds.
    std::optional<BoardTree> board = {};
    bool force = false; ///< Use an I2C address even if a kernel driver owns it.
    CurrentPolicy currents = {};
    std::optional<Dimming> dimming = {};
};

/// Sends the chip nothing yet. What `host` refers to must outlive the device.
std::unique_ptr<Device> open_device(const Host& host, const DeviceChoice& choice);

std::shared_ptr<I2cBus> open_bus(const Host& host, const BusAddress& where, bool force = false);

} // namespace lp55
