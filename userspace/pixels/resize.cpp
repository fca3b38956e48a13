// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/resize.hpp"

#include "pixels/power.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::pixels {
namespace {

/// Calls `visit` with each of `from` pixels that lies under pixel `index` of `to`, and with the
/// share of that which it covers.
template <typename Visit>
void for_each_covered(int index, int from, int to, const Visit& visit) {
    const std::int64_t begin = std::int64_t{index} * from;
    const std::int64_t end = begin + from;
    for (std::int64_t i = begin / to; i * to < end; ++i)
        visit(static_cast<int>(i),
              static_cast<double>(std::min(end, (i + 1) * to) - std::max(begin, i * to)) / from);
}

Pixel scaled_pixel(const Frame& picture, Size scaled, int x, int y) {
    const PowerScale& scale = PowerScale::get();
    double r = 0;
    double g = 0;
    double b = 0;
    for_each_covered(y, picture.size().height, scaled.height, [&](int row, double height) {
        for_each_covered(x, picture.size().width, scaled.width, [&](int column, double width) {
            const Pixel pixel = over_black(picture.at(column, row));
            r += width * height * scale.power(pixel.r);
            g += width * height * scale.power(pixel.g);
            b += width * height * scale.power(pixel.b);
        });
    });
    return {scale.brightness(r), scale.brightness(g), scale.brightness(b), 255};
}

} // namespace

void crop(const Frame& picture, Frame& frame) {
    std::ranges::fill(frame.pixels(), Pixel());
    const int width = std::min(picture.size().width, frame.size().width);
    for (int y = 0; y < std::min(picture.size().height, frame.size().height); ++y)
        std::copy_n(picture.row(y).begin(), width, frame.row(y).begin());
}

void fit(const Frame& picture, Frame& frame) {
    std::ranges::fill(frame.pixels(), Pixel());
    if (picture.pixels().empty() || frame.pixels().empty())
        return;
    const Size from = picture.size();
    const Size room = frame.size();
    const double factor = std::min(static_cast<double>(room.width) / from.width,
                                   static_cast<double>(room.height) / from.height);
    const auto side = [factor](int length) {
        return std::max(static_cast<int>(std::lround(factor * length)), 1);
    };
    const Size scaled{side(from.width), side(from.height)};
    const Point corner{(room.width - scaled.width) / 2, (room.height - scaled.height) / 2};
    for (int y = 0; y < scaled.height; ++y)
        for (int x = 0; x < scaled.width; ++x)
            frame.at(corner.x + x, corner.y + y) = scaled_pixel(picture, scaled, x, y);
}

} // namespace lp55::pixels
