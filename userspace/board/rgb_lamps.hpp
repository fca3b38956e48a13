// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/chip_node.hpp"

namespace lp55 {

/// The outputs that make up RGB LEDs: those of a multi-led node; a red, a green and a blue one
/// whose names differ only in the colour; or the only three of those colours. One lamp is called
/// "rgb", and several "rgb1", "rgb2" and so on.
std::vector<Lamp> find_rgb_lamps(const Board& board, const ChipNode& node);

} // namespace lp55
