// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/board_line.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::compiler {
namespace {

/// A path in a source is relative to that source.
BoardTree tree_named_by(const Source& source, const Token& name) {
    auto text = name.where;
    if (text.starts_with('"'))
        text = text.substr(1, text.size() - 2);
    const std::size_t slash = source.name().rfind('/');
    return find_board_tree(text, slash == std::string::npos
                                     ? "."
                                     : source.name().substr(0, std::max<std::size_t>(slash, 1)));
}

/// A source for a board with nine outputs can be compiled for a chip with three: "rgb" and the
/// colours keep their meaning.
Board board_for(const BoardTree& tree, const Chip& chip, const std::string& device) {
    return chip.is_basic() && !tree.has_basic_chip() ? bare_board(chip) : tree.board(device, &chip);
}

} // namespace

Target choose_target(const Source& source, const Token* name, const Chip* chip,
                     const BoardContext& context) {
    Target target;
    if (name != nullptr) {
        target.where = name->where;
        try {
            const BoardTree tree = tree_named_by(source, *name);
            chip = chip != nullptr ? chip : tree.chip(context.device).chip;
            target.named_board = board_for(tree, *chip, context.device);
        } catch (const Error& error) {
            throw CompileError(name->where, error.problem());
        }
    }
    target.chip = chip != nullptr ? chip : &lp5523;
    const Board* board = target.named_board ? &*target.named_board : context.board;
    const bool fits = board != nullptr && board->fits(*target.chip) &&
                      !(target.chip->is_basic() && board->leds.empty());
    target.board = by_engine(fits ? *board : bare_board(*target.chip), *target.chip, context.order);
    return target;
}

void check_same_wiring(const Target& target, const BoardContext& context, LedMask used) {
    if (!context.is_target || !target.named_board)
        return;
    const Board actual = by_engine(*context.board, *target.chip, context.order);
    if (const auto differences = wiring_differences(target.board, actual, used);
        !differences.empty())
        throw CompileError(target.where, {Diag::wrong_board,
                                          fmt::format("this program is for {}, but on {}, {}",
                                                      target.board.title(), actual.title(),
                                                      lp55::join(differences, ", and ")),
                                          "remove this line to use the LEDs of " + actual.title()});
}

} // namespace lp55::compiler
