// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/syntax.hpp"

namespace lp55::compiler {

using KnownLevels = PerLed<Range>;

/// Only the LEDs that are set to 0 first have a known level.
KnownLevels levels_at_start(LedMask dark);
KnownLevels either(KnownLevels one, const KnownLevels& other);
KnownLevels levels_after(const Statement& statement, KnownLevels known);
KnownLevels levels_after(const Block& block, KnownLevels known);

/// The LEDs that are faded before they are set, so that their level at the start matters.
LedMask faded_first(const Block& block);
/// The LEDs whose first statement sets them to 0.
LedMask cleared_first(const Block& block);

/// Takes out the LEDs that are only ever faded from 0 to 0. The program leaves those alone.
Block without_unlit_leds(Block block);

/// Takes each LED out of the sets that never change it, given that `dark` begin at 0.
Block without_idle_sets(Block block, LedMask dark);

} // namespace lp55::compiler
