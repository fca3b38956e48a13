// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/device.hpp"
#include "device/sysfs_chip.hpp"
#include "device/warnings.hpp"

#include <string>
#include <vector>

namespace lp55 {

/// `reason`, and then how to reach this chip without its driver.
std::string needs_i2c(const SysfsChip& device, const std::string& reason);
/// The same, after a reason that ends by offering the patched driver.
std::string or_else_i2c(const SysfsChip& device, const std::string& reason);

/// What may lie behind an errno of the driver's, to be added to the message. Often nothing.
std::string advice_on(const SysfsChip& device, int code);

} // namespace lp55
