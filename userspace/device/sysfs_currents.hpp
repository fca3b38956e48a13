// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/load.hpp"
#include "device/sysfs_chip.hpp"

#include <string>
#include <vector>

namespace lp55 {

/// Throws Unsupported if the driver has no LED on `output`.
const BoardLed& listed_led(const SysfsChip& device, Led output);

/// Throws Unsupported if the driver cannot set this LED's current.
void check_current_is_settable(const SysfsChip& device, const BoardLed& led);

LedMask driven_leds(const LoadReport& report);

/// Throws if the current in `options` may not or cannot be given to `driven`. Returns the warnings
/// about those LEDs, as they will be once it has been. Writes nothing.
std::vector<std::string> check_leds(const SysfsChip& device, LedMask driven,
                                    const LoadOptions& options);

/// Gives `driven` the current in `options`, if there is one. Call check_leds() first.
void set_currents(const SysfsChip& device, LedMask driven, const LoadOptions& options);

} // namespace lp55
