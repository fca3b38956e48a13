// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace lp55 {

/// The values are the kernel's LED_COLOR_ID_*, as in a device tree's `color` property.
enum class LedColour : std::uint8_t {
    white,
    red,
    green,
    blue,
    amber,
    violet,
    yellow,
    ir,
    multi,
    rgb,
    purple,
    orange,
    pink,
    cyan,
    lime,
};

/// The kernel's name for the colour, as in a multicolor LED's `multi_index`.
std::string_view to_string(LedColour colour);

/// Reads a colour's name, or one of the letters r, g, b and w, in lower case.
std::optional<LedColour> parse_led_colour(std::string_view word);

} // namespace lp55
