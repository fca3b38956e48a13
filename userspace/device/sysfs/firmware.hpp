// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "device/load.hpp"
#include "device/sysfs/sysfs_chip.hpp"
#include "program/program_set.hpp"

namespace lp55 {

/// load_programs() for the LP5562, whose driver takes programs only from the firmware loader.
/// All three engines are stopped first. Without `run`, they are left in load, for run_engine.
LoadReport load_as_firmware(const SysfsChip& device, const ProgramSet& programs,
                            const LoadOptions& options, Clock& clock);

} // namespace lp55
