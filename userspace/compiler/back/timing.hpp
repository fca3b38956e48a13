// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/back/code.hpp"

#include <algorithm>

/// Real times, from the few that the instructions have.
namespace lp55::compiler {

/// The times that one step can take, in order.
const std::vector<Ticks>& step_times(InstructionSet set);

/// How many steps one ramp can have.
constexpr unsigned fewest_ramp_steps(InstructionSet set) {
    return set == InstructionSet::basic ? 2 : 1;
}
constexpr unsigned most_ramp_steps(InstructionSet set) {
    return set == InstructionSet::basic ? 128 : 255;
}

/// A ramp whose steps take one of those; or with no steps, a wait.
IrNode ramp(Ticks step, unsigned steps, bool down, InstructionSet set);

/// Returns the fewest words that wait for `time`, give or take `slack`.
Code plan_wait(Span time, Span slack, InstructionSet set);

/// The same for LEDs that a ramp cannot move, since they are at 0 or 255, or none are mapped. One
/// such ramp can wait for two minutes.
Code plan_idle_ramp(Span time, Span slack, bool down, InstructionSet set);

/// Lets the last word, if it is a ramp that has run into 0 or 255, go on for `time`.
bool prolong_ramp(Code& code, Span time, Span slack, InstructionSet set);

/// How far a fade of this many steps may stray from its curve, in levels.
inline double level_slack(unsigned steps, double tolerance) {
    return std::max(1.0, 2 * tolerance * steps);
}

struct FadeRequest {
    Curve curve;
    Span time;
    Span slack;
    double level_slack; ///< In levels, from the curve.
    bool is_relative;   ///< The LEDs may start anywhere on the curve, so they cannot be set.
    bool precedes_wait; ///< What is left of the time then takes no word.

    auto operator<=>(const FadeRequest&) const = default;
};

/// It makes its first step at once, and ends exactly on the curve's last level, perhaps before the
/// time is up. A fade that is faster than the engines can ramp gets some jumps, and strays further
/// from its curve; if it is relative, there is no code.
Code plan_fade(const FadeRequest& request, InstructionSet set);

/// The steps that a fade would have to make in less than a tick each.
double steps_too_fast(const Curve& curve, Span time);

} // namespace lp55::compiler
