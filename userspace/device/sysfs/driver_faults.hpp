// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/sysfs/sysfs.hpp"

namespace lp55 {

/// The faults of the running driver that the tools must work around.
struct DriverFaults {
    /// A multi-led node's led-cur goes to output 0, its own outputs keep the reset current, and
    /// the self-test tests only output 0.
    bool ignores_multi_led_outputs = false;
    /// The LP5523's self-test takes nine LED nodes for granted, in the order of the outputs.
    bool self_test_assumes_nine_leds = false;
    /// An LP5521's or LP5562's program goes into the next engine's memory.
    bool loads_wrong_engine = false;
    std::string kernel_release;
};

DriverFaults find_driver_faults(Sysfs& sysfs);

} // namespace lp55
