// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <array>
#include <string_view>

namespace lp55::preview {

inline constexpr int glyph_width = 3;
inline constexpr int glyph_height = 5;

/// Whether a capital or a digit has a dot there. Anything else is blank.
constexpr bool glyph_dot(char c, int x, int y) {
    // In octal, a digit for each row from the top.
    constexpr std::array digits{075557, 026227, 061247, 061216, 055711,
                                074616, 034757, 071222, 075757, 075716};
    constexpr std::array letters{025755, 065656, 034443, 065556, 074647, 074644, 034553,
                                 055755, 072227, 011152, 055655, 044447, 057755, 065555,
                                 025552, 065644, 025563, 065655, 034216, 072222, 055557,
                                 055552, 055775, 055255, 055222, 071247};
    const auto index = [&](char first) { return static_cast<std::size_t>(c - first); };
    const int rows = c >= '0' && c <= '9'   ? digits.at(index('0'))
                     : c >= 'A' && c <= 'Z' ? letters.at(index('A'))
                     : c >= 'a' && c <= 'z' ? letters.at(index('a'))
                                            : 0;
    return (rows >> (glyph_width * (glyph_height - y) - 1 - x) & 1) != 0;
}

} // namespace lp55::preview
