// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "compiler/lexer.hpp"
#include "compiler/syntax.hpp"

namespace lp55::compiler {

struct Script {
    Block statements;
    Board board;
    unsigned variable_count = 0; ///< With D.
};

/// `board` is for a source that names none. Throws Refusal.
Script parse(const Source& source, const Chip& chip, const Board* board);

/// The board that a source names at its top, or null. Throws UsageError if there is no such board.
const Board* board_named_in(const Source& source);

} // namespace lp55::compiler
