// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/sysfs/sysfs_chip.hpp"

#include <string>
#include <vector>

namespace lp55 {

/// The directories of the chips that a driver has taken.
std::vector<std::string> find_chips(Sysfs& sysfs);

/// `device` is a name such as "2-0032", the path of the chip or of one of its LEDs, or empty for
/// the only chip there is. An LP5523 or LP55231 is taken before the other kinds.
SysfsChip open_chip(Sysfs& sysfs, const std::string& device);

} // namespace lp55
