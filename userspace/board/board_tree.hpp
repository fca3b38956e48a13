// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"
#include "board/chip_node.hpp"

namespace lp55 {

/// The LP55xx chips in a board's device tree. There is at least one.
struct BoardTree {
    std::string name;
    std::vector<ChipNode> chips;

    /// The chip that `device` names: by its address ("0x33", "2-0033", "i2c:2:0x33", "usb:0x33", a
    /// sysfs path) or by its label. A board's only chip answers to any address, since a breakout
    /// can be strapped to another. With no `device`, it is the first that fits `kind`.
    /// Throws UsageError if there is none, or if it cannot stand for a `kind`.
    const ChipNode& chip(std::string_view device = "", const Chip* kind = nullptr) const;

    bool has_basic_chip() const;

    /// The LEDs of chip().
    Board board(std::string_view device = "", const Chip* kind = nullptr) const;
};

/// Reads a .dtb, a .dtbo or a .dts, told from its content. Throws Error.
BoardTree read_board_tree(const Source& source);

/// One of board_names() in any letter case, or else a file. `directory` is that of a file
/// which names the board. Throws UsageError if it is neither, and Error for a bad file.
BoardTree find_board_tree(std::string_view name_or_path, const std::string& directory = "");

/// The boards in userspace/board/boards, which are built in.
std::vector<std::string> board_names();

/// The first chip of find_board_tree().
Board find_board(std::string_view name_or_path);

/// Nokia's N900, for which mce.ini patterns are written.
const Board& n900_board();

/// A chip's outputs, when nothing is known of what is wired to them. Those of the LP5521 and
/// LP5562 are red, green, blue and white, from D1 on.
Board bare_board(const Chip& chip);

/// Which output each engine of an LP5562 drives. On an LP5521 the two are the same.
enum class EngineOrder {
    after_reset, ///< Blue, green, red.
    rgb,         ///< Linux's driver gives red to engine 1.
};

/// The simulator and the compiler know an LP5521's or LP5562's outputs by their engines. This moves
/// the LEDs of engines 1 to 3 to D1 to D3. Another chip's board stays as it is.
Board by_engine(const Board& board, const Chip& chip, EngineOrder order = EngineOrder::after_reset);

/// What will put a program on the chip, if that allows less than the chip does.
enum class LoadedBy { any, stock_driver, mce };

/// The board for which a source in the pattern language is compiled.
struct BoardContext {
    const Board* board = nullptr; ///< For a source that names none.
    std::string device = {};      ///< Chooses among the chips of a board that the source names.
    /// The program is to run on `board`, so a source that expects other LEDs is refused.
    bool is_target = false;
    EngineOrder order = EngineOrder::after_reset;
    LoadedBy loaded_by = LoadedBy::any;
};

/// by_engine() of bare_board().
Board basic_board(const Chip& chip);

} // namespace lp55
