// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/sysfs/sysfs_chip.hpp"

namespace lp55 {

/// Device::self_test() through the driver's `selftest` file. It refuses where the kernel's test
/// is unsafe or would leave LEDs out. The caller holds the chip's lock.
std::vector<std::string> run_driver_self_test(const SysfsChip& device);

} // namespace lp55
