// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/lanes.hpp"
#include "compiler/middle/timeline.hpp"

namespace lp55::compiler {

struct PlaybackOptions {
    double tolerance;
    bool leds_move;      ///< LEDs change engines, so an engine must not wait with another's mapped.
    bool meets_often;    ///< The engines may meet in each round of a loop through a table.
    bool all_keep_time;  ///< Each engine waits out its time before a meeting, and not just one.
    bool meets_for_ever; ///< The engines meet in endless loops. Otherwise they count cycles.
};

/// Adds a timeline's segments to the lanes of a team. An endless one ends in a loop on each engine
/// that has work for ever. Returns those of them that found no moment to meet at, and so must be
/// given rounds of equal length. Throws CompileError if the engines' work does not repeat.
Team play_back(const Timeline& timeline, Team team, const PlaybackOptions& options, Lanes& lanes);

} // namespace lp55::compiler
