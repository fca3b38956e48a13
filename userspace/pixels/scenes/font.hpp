// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <span>

namespace lp55::pixels {

inline constexpr int font_height = 7;

/// From one to five columns, with the bottom row in bit 0. Beyond ASCII and Latin-1 it is a box.
std::span<const std::uint8_t> glyph(char32_t character);

} // namespace lp55::pixels
