// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/load.hpp"
#include "device/sysfs/sysfs_chip.hpp"

namespace lp55 {

/// Throws Unsupported if the driver has no LED on `output`, or if sysfs does not tell which it is.
const LedClassDevice& known_class_device(const SysfsChip& device, Led output);

/// Throws Unsupported if the driver cannot set this output's current.
void check_current_is_settable(const SysfsChip& device, Led output);

/// Throws Error (ERANGE) if the driver has left any of `leds` above its rating. The message names
/// both currents and the ways out.
void check_may_light(const SysfsChip& device, LedMask leds,
                     std::optional<Current> users_limit = std::nullopt);

/// Call this before `leds` are lit, so that each has the current that check_may_light() saw.
void settle_currents(const SysfsChip& device, LedMask leds);

/// Throws if `driven` may not be lit, or may not or cannot be given the current in `options`.
/// Returns the warnings about those LEDs, as they will be once loaded. Writes nothing.
std::vector<Problem> check_leds(const SysfsChip& device, LedMask driven,
                                const LoadOptions& options);

/// Gives `driven` the current in `options`, or else settles theirs. Call check_leds() first.
void set_currents(const SysfsChip& device, LedMask driven, const LoadOptions& options);

} // namespace lp55
