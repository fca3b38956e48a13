// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/chip_node.hpp"
#include "device/sysfs/driver_faults.hpp"

#include <set>

namespace lp55 {

/// An entry of a chip's leds/ directory. Nothing in sysfs links it to its device tree node.
struct LedClassDevice {
    std::string name;
    bool is_multicolour = false;
    /// The outputs that it drives, or if it is not certain, all that it may drive.
    LedMask outputs = {};
    bool is_certain = false;
};

/// What the driver has done with one output.
struct DriverOutput {
    std::optional<std::size_t> intensity_index; ///< Its place in multi_intensity, if that is known.
    /// What the probe may have left in the current register, beside what a led_current file says.
    std::set<Current> probe_currents;
};

/// A chip's LEDs as its driver shows them.
struct DriverLeds {
    Board board;
    std::vector<LedClassDevice> class_devices;
    PerLed<DriverOutput> outputs;
    /// The driver may have skipped its first LED node, which the stock one does not survive.
    bool may_lack_first_led = false;
};

/// The device tree node of the chip at `path`, bound or not. Its LED nodes are in no known order.
ChipNode read_of_node(Sysfs& sysfs, const std::string& path, const Chip& chip);

/// Returns `node` with its LEDs in the order in which the driver counted them, if the boot device
/// tree tells. Only root can read that.
std::optional<ChipNode> in_boot_order(Sysfs& sysfs, const ChipNode& node);

/// Works out which output each class device drives, from evidence only: its name, its colours, its
/// max_current and the boot device tree.
DriverLeds read_driver_leds(Sysfs& sysfs, const std::string& path, const Chip& chip,
                            const DriverFaults& faults);

} // namespace lp55
