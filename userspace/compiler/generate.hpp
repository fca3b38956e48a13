// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/code.hpp"
#include "compiler/engines.hpp"
#include "compiler/levels.hpp"
#include "compiler/timing.hpp"

namespace lp55::compiler {

/// What the attempts at one program have in common.
struct Workshop {
    const Chip& chip;
    double tolerance;
    unsigned variable_count; ///< Goes up with each that the compiler makes.
    std::map<FadeRequest, Code> fades = {};
    std::map<std::pair<Span, Span>, Code> long_waits = {}; ///< By time and slack.
};

/// Each engine's share of a program. It is empty for one that has none. Throws Refusal.
PerEngine<Code> generate(const Resolved& program, const Roles& roles, Workshop& workshop);

/// How far a fade of this many steps may stray from its curve, in levels.
inline double level_slack(unsigned steps, double tolerance) {
    return std::max(1.0, 2 * tolerance * steps);
}

} // namespace lp55::compiler
