// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board_tree.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::cli {

/// --board. Its help lists the built-in boards.
Option board_option();

/// --device, for a command that opens no device.
inline constexpr Option board_chip_option{"device", "DEVICE",
                                          "select one of the board's chips by address (0x33), "
                                          "device name (2-0033) or label (default: the first)"};

inline constexpr Option dimming_option{
    "dimming", "MODE",
    "the dimming curve of an LP5521 or LP5562: linear, or log as its Linux driver uses (default: "
    "linear, if the chip was in standby)"};

/// Returns the chip of --chip, or null.
const Chip* chip(const Arguments& arguments);
std::optional<BoardTree> board_tree(const Arguments& arguments);

/// What --chip, --board and --device say, for a command that opens no device.
struct BoardChoice {
    const Chip* chip = nullptr; ///< Null if neither --chip nor --board tells.
    std::optional<Board> board;
    std::string device;

    /// It refers to this object.
    BoardContext context() const { return {board ? &*board : nullptr, device}; }
};

BoardChoice board_choice(const Arguments& arguments);

std::optional<Dimming> dimming(const Arguments& arguments);
/// Throws UsageError.
Dimming to_dimming(std::string_view text);

} // namespace lp55::cli
