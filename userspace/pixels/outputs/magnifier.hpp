// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/frame.hpp"

#include <algorithm>
#include <vector>

namespace lp55::pixels {

/// Draws LEDs as squares, for a picture file.
struct Magnifier {
    /// The gaps are not quite black, so that dark LEDs can be counted.
    static constexpr Pixel gap_colour{28, 28, 28, 255};

    Size leds;
    int scale = 1;

    Size size() const { return {leds.width * scale, leds.height * scale}; }
    /// Below a scale of 4, even one pixel would hide most of the LED.
    int gap() const { return scale < 4 ? 0 : std::max(1, scale / 10); }

    /// Appends the picture's line `y`, counted from the top. `values` are ordered as in a Frame.
    template <typename Value>
    void draw_line(int y, std::span<const Value> values, Value in_gap,
                   std::vector<Value>& picture) const {
        const auto row = values.subspan(Size{leds.width, leds.height - 1 - y / scale}.area());
        for (int x = 0; x < size().width; ++x)
            picture.push_back(is_gap(x) || is_gap(y) ? in_gap
                                                     : row[static_cast<std::size_t>(x / scale)]);
    }

private:
    bool is_gap(int position) const { return (position + (gap() + 1) / 2) % scale < gap(); }
};

/// A frame as its LEDs show it.
inline Frame over_black(Frame frame) {
    for (Pixel& pixel : frame.pixels())
        pixel = over_black(pixel);
    return frame;
}

} // namespace lp55::pixels
