// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/frame.hpp"

#include "base/problem.hpp"
#include "base/values.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>

namespace lp55::pixels {

std::optional<Pixel> parse_colour(std::string_view text) {
    const auto colour = parse_rgba(text);
    if (!colour)
        return std::nullopt;
    return Pixel{colour->red, colour->green, colour->blue, colour->alpha};
}

Frame::Frame(Size size, Pixel fill) : size_(size) {
    if (size.width < 0 || size.height < 0 || size.width > max_side || size.height > max_side ||
        size.area() > max_area)
        throw Error({Diag::limit_exceeded,
                     fmt::format("a picture of {}x{} pixels is too large (the maximum is {} on a "
                                 "side, and {} in all)",
                                 size.width, size.height, max_side, max_area)},
                    EFBIG);
    pixels_.assign(size.area(), fill);
}

} // namespace lp55::pixels
