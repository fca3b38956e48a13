// SPDX-License-Identifier: GPL-2.0-only
// The inner loops of drawing, which work on four pixels at a time where the processor can.
#pragma once

#include "pixels/frame.hpp"

#include <array>

namespace lp55::pixels {

using Row = std::span<Pixel>;

/// Rows are worked on in pieces of this many pixels at most, which fit on the stack.
inline constexpr std::size_t longest_row = 256;

void fill_row(Row row, Pixel pixel);
void dim_alpha(Row row, unsigned alpha);
void replace_transparent(Row row, Pixel background);

/// Adds up the light of a row's layers, from the top down. Each layer takes its share of what those
/// above it have let through, so no channel can overflow.
class Blend {
public:
    explicit Blend(std::size_t length);

    /// Adds a layer that begins at pixel `first`.
    void add(std::size_t first, std::span<const Pixel> layer);
    /// Adds the background, and writes the result.
    void finish(Pixel background, Row out);

private:
    /// The light so far, with the share that is used up as its alpha.
    std::array<std::uint32_t, longest_row> sums_;
};

} // namespace lp55::pixels
