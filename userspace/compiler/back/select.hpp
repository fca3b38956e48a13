// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/back/timing.hpp"
#include "compiler/middle/step.hpp"
#include "isa/chip.hpp"

#include <map>

namespace lp55::compiler {

/// What the attempts at one program have in common.
struct SelectionContext {
    const Chip& chip;
    double tolerance;
    Slots& slots;
    std::map<FadeRequest, Code> fades = {};
    std::map<std::tuple<Span, Span, int>, Code> waits = {}; ///< By time, slack and kind.
};

struct Selected {
    Code code;
    /// The ramps that are right only if each LED keeps its own level, as the model assumes.
    std::size_t assumptions = 0;
};

/// Chooses the instructions for one engine's steps. Engines that work `side_by_side` get half the
/// tolerance, so that they are no further than the whole from each other. Throws CompileError.
Selected select_instructions(const Steps& steps, bool side_by_side, SelectionContext& context);

} // namespace lp55::compiler
