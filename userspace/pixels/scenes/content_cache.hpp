// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/frame.hpp"

#include <algorithm>
#include <bit>
#include <climits>

namespace lp55::pixels {

/// A direct-mapped cache of a view's content. Rotation and zoom read the content across its rows
/// and several times over, but it is only cheap to draw a run of pixels at a time.
class ContentCache {
public:
    static constexpr int run_length = 16;
    using Run = std::span<Pixel, run_length>;

    /// Returns the side of a square that holds what a frame of this size shows at any angle, within
    /// reason.
    static unsigned side_for(Size frame) {
        return std::bit_ceil(
            static_cast<unsigned>(std::clamp(frame.width + frame.height, 2 * run_length, 256)));
    }

    /// Returns how many pixels it holds.
    std::size_t capacity() const { return pixels_.size(); }

    /// `side` is from side_for().
    void resize(unsigned side) {
        side_ = side;
        pixels_.resize(std::size_t{side} * side);
        origins_.resize(pixels_.size() / run_length);
    }

    void clear() { std::ranges::fill(origins_, Point{INT_MAX, INT_MAX}); }

    /// On a miss, it calls `draw` with the position of a run's first pixel and the Run to fill.
    template <typename Draw>
    Pixel at(int x, int y, const Draw& draw) {
        const std::size_t index = (static_cast<unsigned>(y) & (side_ - 1)) * side_ +
                                  (static_cast<unsigned>(x) & (side_ - 1));
        const Point origin{x & -run_length, y};
        if (Point& held = origins_[index / run_length]; held != origin) [[unlikely]] {
            draw(origin, Run(&pixels_[index - index % run_length], run_length));
            held = origin;
        }
        return pixels_[index];
    }

private:
    unsigned side_ = 0;
    std::vector<Pixel> pixels_;
    std::vector<Point> origins_; ///< Of the run in each slot.
};

} // namespace lp55::pixels
