// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board_tree.hpp"
#include "bus/i2c.hpp"
#include "fakes/chips/fake_chip.hpp"

#include <memory>

namespace lp55::fakes {

/// A chip's node in a board's device tree, and the model that stands in for the chip.
struct BoardChip {
    ChipNode node;
    std::unique_ptr<FakeChip> model;

    I2cAddress address() const { return static_cast<I2cAddress>(node.address()); }
    /// Returns text such as "LP5523 at 0x32 (q1)".
    std::string title() const;
};

/// Makes a model of each chip, in the order of the tree. Throws Error if the chips cannot share one
/// I2C bus.
std::vector<BoardChip> make_chips(const BoardTree& tree);

/// A chip's node as a simulated machine has it: enabled, at `address`, and named like "lp5523@32".
DtNode placed_at(DtNode node, const Chip& chip, I2cAddress address);

} // namespace lp55::fakes
