// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/sysfs/sysfs_chip.hpp"
#include "program/program_set.hpp"

namespace lp55 {

// But for the LP5523's patched one, a driver gives each engine a slot of fixed size and place.

/// Throws Error if the program is too long, and Unsupported if only the LP5569's slots are to
/// blame.
void check_fits_slot(const SysfsChip& device, const Assignment& assignment);

/// The word that 9d80 is to map. No instruction can name the one that the LP5569's engineN_leds
/// fills, so there it is the last of the engine's own slot.
Address slot_row(const Chip& chip, Engine engine);

/// What to write to engineN_load. `row` is for an LED row that lies within the slot.
Words slot_words(const Chip& chip, const Assignment& assignment, LedMask row);

} // namespace lp55
