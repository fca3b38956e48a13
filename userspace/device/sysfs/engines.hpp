// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/device.hpp"
#include "device/sysfs/sysfs_chip.hpp"

#include <vector>

namespace lp55 {

// The engines, through engineN_mode, which all but the LP5562 have. The contracts are Device's.
// The caller holds the chip's lock.

/// No file tells an empty engine from a stopped one. One that has ended counts as running.
PerEngine<EngineActivity> activities(const SysfsChip& device);
/// Returns the engines that run or are in load.
std::vector<Engine> busy_engines(const SysfsChip& device);

/// Returns those of `engines` that are in run mode on a driver that cannot tell if they have ended.
std::vector<Engine> engines_that_may_have_ended(const SysfsChip& device,
                                                const std::vector<Engine>& engines);

/// Returns the LEDs that `stopped` may leave lit, and that none of `busy` drives.
LedMask abandoned_leds(const SysfsChip& device, const std::vector<Engine>& stopped,
                       const std::vector<Engine>& busy);

/// It starts `restarted` even if they run. If some turn out to have no program, the others run, and
/// the Error has ENOEXEC.
void run_engines(const SysfsChip& device, const std::vector<Engine>& engines,
                 const std::vector<Engine>& restarted = {});
void stop_engines(const SysfsChip& device, const std::vector<Engine>& engines);
Memory read_engines(const SysfsChip& device, Restart restart);

/// An LP5521's output is dark while its engine is disabled. This returns all three to their
/// brightness files, so no engine may be running. Other chips need nothing.
void hand_outputs_back(const SysfsChip& device);

} // namespace lp55
