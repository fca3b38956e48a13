// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board_tree.hpp"
#include "compiler/front/lexer.hpp"

namespace lp55::compiler {

/// The chip and the LEDs that a source is compiled for. Its boards are by_engine().
struct Target {
    const Chip* chip = &lp5523;
    Board board;
    std::optional<Board> named_board; ///< That of the `board` line, by outputs.
    std::string_view where;           ///< The name in that line.
};

/// `name` is from the source's `board` line, or null. With no `chip`, it is the named board's, or
/// else the LP5523. Throws CompileError.
Target choose_target(const Source& source, const Token* name, const Chip* chip,
                     const BoardContext& context);

/// Throws CompileError if any of `used` is another LED on the board that the program is to run on.
void check_same_wiring(const Target& target, const BoardContext& context, LedMask used);

} // namespace lp55::compiler
