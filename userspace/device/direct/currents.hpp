// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/current_limit.hpp"
#include "device/direct/chip_registers.hpp"

namespace lp55 {

/// What each output gets when we start a chip: `wanted`, or else the board's led-cur, or else
/// safe_current; but never more than its limit.
PerLed<Current> starting_currents(const Board& board, std::optional<Current> wanted = {},
                                  std::optional<Current> users_limit = {});

/// Checks a chip that someone else has started. Those of `leds` that were left above their rating
/// get their starting current. Returns warnings about them, and about LEDs that have no current.
std::vector<Problem> make_currents_safe(ChipRegisters& registers, const Board& board, LedMask leds,
                                        const CurrentPolicy& policy);

} // namespace lp55
