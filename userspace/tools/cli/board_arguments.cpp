// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/board_arguments.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"
#include "board/named_chip.hpp"

#include <fmt/format.h>

namespace lp55::cli {

Option board_option() {
    static const std::string help = "the board, which defines the LED names and current limits: a "
                                    "device tree (.dtb, .dtbo or .dts), or one of: " +
                                    join(board_names(), ", ");
    return {"board", "BOARD", help};
}

const Chip* chip(const Arguments& arguments) {
    const auto name = arguments.value("chip");
    return name ? &named_chip(*name) : nullptr;
}

std::optional<BoardTree> board_tree(const Arguments& arguments) {
    const auto name = arguments.value("board");
    return name ? std::optional(find_board_tree(*name)) : std::nullopt;
}

BoardChoice board_choice(const Arguments& arguments) {
    BoardChoice choice{chip(arguments), std::nullopt, arguments.value("device").value_or("")};
    if (const auto tree = board_tree(arguments)) {
        // Whether nine LEDs will do for a chip with three is for the command to say.
        const bool may_differ =
            choice.chip != nullptr && choice.chip->is_basic() && !tree->has_basic_chip();
        choice.board = tree->board(choice.device, may_differ ? nullptr : choice.chip);
        // An LP5523 is the default anyway, and a file that is for its relatives says so itself.
        if (const Chip* own = tree->chip(choice.device).chip;
            choice.chip == nullptr && own != &lp5523)
            choice.chip = own;
    }
    return choice;
}

std::optional<Dimming> dimming(const Arguments& arguments) {
    const auto text = arguments.value(dimming_option.name);
    return text ? std::optional(to_dimming(*text)) : std::nullopt;
}

Dimming to_dimming(std::string_view text) {
    const auto word = lower_case(text);
    if (word != "linear" && word != "log" && word != "logarithmic")
        throw UsageError(
            fmt::format("invalid dimming '{}'; expected linear or log", printable(text)));
    return word == "linear" ? Dimming::linear : Dimming::logarithmic;
}

} // namespace lp55::cli
