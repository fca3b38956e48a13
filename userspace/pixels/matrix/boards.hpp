// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/i2c.hpp"
#include "pixels/frame.hpp"

namespace lp55::matrix {

struct Board {
    std::string_view name;
    pixels::Size size;
    I2cAddress address; ///< As it leaves the factory.
    /// The LED at a place within `size`, where y = 0 is the top row. Empty if none is fitted.
    std::optional<unsigned> (*led_at)(int x, int y);
};

std::span<const Board> boards();
/// Takes either case, and '-' for '_'. Throws UsageError, with the names that there are.
const Board& find_board(std::string_view name);

/// The Infinity60's LED addresses, as its keys lie, from the top row. A short row ends in zeros.
inline constexpr std::uint8_t infinity60_keys[5][15] = {
    {11, 12, 13, 14, 15, 16, 17, 18, 21, 22, 23, 24, 25, 26, 27},
    {28, 31, 32, 33, 34, 35, 36, 37, 38, 41, 42, 43, 44, 45},
    {46, 47, 48, 51, 52, 53, 54, 55, 56, 57, 58, 61, 62},
    {63, 64, 65, 66, 67, 68, 71, 72, 73, 74, 75, 76, 77},
    {78, 81, 82, 83, 84, 85, 86, 87}};

/// The LED with such an address. Throws Error if there is none.
unsigned infinity60_led(unsigned address);

} // namespace lp55::matrix
