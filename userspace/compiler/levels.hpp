// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "compiler/syntax.hpp"

namespace lp55::compiler {

/// A program in which every fade knows where it starts.
struct Resolved {
    Block statements;
    LedMask must_begin_dark; ///< These are faded before they are set.
};

/// The engines can ramp by so many steps, but not to a level. So the first round of a loop is
/// spelled out if its fades start elsewhere than in later rounds. LEDs that a statement would not
/// change are taken out of it. Throws Refusal if a fade's start depends on variables.
Resolved resolve_levels(const Block& block, const Board& board);

} // namespace lp55::compiler
