// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/code.hpp"

/// Real times, from the few that the instructions have.
namespace lp55::compiler {

/// The times that one step can take, in order.
const std::vector<Ticks>& step_times(InstructionSet set);

/// A ramp whose steps take one of those; or with no steps, a wait.
Piece ramp(Ticks step, unsigned steps, bool down, InstructionSet set);

/// As few words as will take `time`, give or take `slack`.
Code plan_wait(Span time, Span slack, InstructionSet set);

struct FadeRequest {
    Level from;
    Level to;
    Ease ease;
    Span time;
    Span slack;
    double level_slack; ///< In levels, from the curve.

    auto operator<=>(const FadeRequest&) const = default;
};

/// It makes its first step at once, and ends exactly on `to`. A fade that is faster than the
/// engines can ramp gets some jumps, and strays further from its curve.
Code plan_fade(const FadeRequest& request, InstructionSet set);

/// The steps that a fade would have to make in less than a tick each.
double steps_too_fast(unsigned steps, Ease ease, Span time);

} // namespace lp55::compiler
