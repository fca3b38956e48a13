// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <span>

namespace lp55::pixels {

inline constexpr int font_height = 7;

/// Returns a character's bitmap: its columns, with the bottom row in bit 0. It has as many as in
/// p44lrgraphics' 5x7 font, so that layouts carry over. A character that the font lacks is a box.
std::span<const std::uint8_t> glyph(char32_t character);

} // namespace lp55::pixels
