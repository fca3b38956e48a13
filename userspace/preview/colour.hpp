// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "preview/bins.hpp"

#include <string>

namespace lp55 {

struct Rgb {
    std::uint8_t red = 0;
    std::uint8_t green = 0;
    std::uint8_t blue = 0;

    bool operator==(const Rgb&) const = default;
};

/// How the LED on an output looks at full brightness.
Rgb full_colour(const Board& board, Led output);

/// How some outputs look together over a stretch of time. Light adds, and a screen's values are
/// not linear in it.
Rgb mixed_colour(const Board& board, LedMask outputs, const Bin& bin);

/// The escape sequence that gives a terminal's text this colour.
std::string ansi_foreground(Rgb colour);
inline constexpr std::string_view ansi_reset = "\033[0m";

/// A block character whose height shows a level. Only 0 is blank.
std::string_view level_bar(Level level);

} // namespace lp55
