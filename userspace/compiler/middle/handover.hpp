// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/team.hpp"
#include "compiler/middle/timeline.hpp"

namespace lp55::compiler {

enum class Turns {
    in_order, ///< A segment goes to the engine that has been free for longest.
    by_habit, ///< It goes to the engine that last had its LEDs, if that is free.
};

/// Gives each segment an engine by itself, so that an LED can change engines. Returns the engines
/// used, or nothing if `count` are too few.
std::optional<Team> share_out(Timeline& timeline, std::size_t count, Turns turns);

/// What a segment's engine must do for its LEDs to change hands.
struct Handover {
    Team awaited;       ///< Before it.
    Team told;          ///< After it.
    bool gives = false; ///< Another engine has some of the LEDs next, so they must be unmapped.
};

/// An engine that maps an LED shuts out those of higher numbers. Where the times of two engines
/// could differ by more than the pause between their segments, a trigger keeps them in order.
std::vector<Handover> find_handovers(const Timeline& timeline, double tolerance);

} // namespace lp55::compiler
