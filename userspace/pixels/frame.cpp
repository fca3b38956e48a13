// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/frame.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>

namespace lp55::pixels {

std::optional<Pixel> parse_colour(std::string_view text) {
    text = trim(text);
    if (text.starts_with('#'))
        text.remove_prefix(1);
    if (text.size() != 3 && text.size() != 4 && text.size() != 6 && text.size() != 8)
        return std::nullopt;
    const std::size_t digits = text.size() <= 4 ? 1 : 2;
    std::array<std::uint8_t, 4> argb{255};
    for (std::size_t i = 4 - text.size() / digits; i < 4; ++i, text.remove_prefix(digits)) {
        const auto high = hex_digit(text[0]);
        const auto low = hex_digit(text[digits - 1]);
        if (!high || !low)
            return std::nullopt;
        argb[i] = static_cast<std::uint8_t>(*high << 4 | *low);
    }
    return Pixel{argb[1], argb[2], argb[3], argb[0]};
}

Frame::Frame(Size size, Pixel fill) : size_(size) {
    if (size.width < 0 || size.height < 0 || size.width > longest_side ||
        size.height > longest_side || size.area() > largest_area)
        throw Error(
            fmt::format("{}x{} is no size for a picture: a side can have {} pixels, and the "
                        "whole {}",
                        size.width, size.height, longest_side, largest_area),
            EFBIG);
    pixels_.assign(size.area(), fill);
}

} // namespace lp55::pixels
