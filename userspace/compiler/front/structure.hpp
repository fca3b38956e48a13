// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "compiler/syntax.hpp"

namespace lp55::compiler {

/// Returns each place where the parts of a `together` could not run side by side.
std::vector<CompileError> structure_errors(const Block& block, const Board& board);

} // namespace lp55::compiler
