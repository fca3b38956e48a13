// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/device.hpp"
#include "device/engine_names.hpp"
#include "device/sysfs/sysfs_chip.hpp"

#include <string>
#include <vector>

namespace lp55 {

/// Linux's "2-0032" is "i2c:2:0x32".
std::string i2c_name(std::string_view linux_name);

/// `reason`, and then how to reach this chip without its driver.
Problem needs_i2c(const SysfsChip& device, const std::string& reason);
/// Does as needs_i2c() does, after a reason that ends by offering the patched driver.
Problem or_else_i2c(const SysfsChip& device, const std::string& reason);

/// What may lie behind an errno of the driver's, as a hint. Often nothing.
std::string advice_on(const SysfsChip& device, int code);

} // namespace lp55
