// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/chains/led_type.hpp"
#include "pixels/curve.hpp"
#include "pixels/frame.hpp"

namespace lp55::pixels {

/// Some LEDs of a chain, and the rectangle of the picture that they show.
struct Section {
    LedType type{};
    std::string device;
    int count = 200; ///< Of the whole chain.
    int x = 0;
    int y = 0;
    Size size;
    int first_offset = 0;
    int between_offset = 0;
    bool reverses_runs = false;      ///< X
    bool reverses_run_order = false; ///< Y
    bool runs_upwards = false;       ///< S
    bool alternates = false;         ///< A
    Pixel white{0xaa, 0xaa, 0xaa, 0xff};
    std::array<Curve, 4> curves; ///< For red, green, blue and white.

    /// Reads an initialization string. Throws UsageError, which says what to write.
    static Section parse(std::string_view text);

    /// The LED that shows a point of the rectangle, counted from its lower left corner.
    int led_at(int column, int row) const;
};

} // namespace lp55::pixels
