// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "device/load.hpp"
#include "device/sysfs/sysfs_chip.hpp"
#include "program/program_set.hpp"

namespace lp55 {

/// Loads, verifies and starts programs through the kernel's driver, stock or patched.
///
/// Separate programs leave the other engines running; an image takes the whole chip. If anything
/// fails, the engines that were touched are stopped, and Error says what happened. The LP5562's
/// driver always stops the other engines.
LoadReport load_programs(const SysfsChip& device, const ProgramSet& programs,
                         const LoadOptions& options, Clock& clock);

} // namespace lp55
