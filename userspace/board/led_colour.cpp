// SPDX-License-Identifier: GPL-2.0-only
#include "board/led_colour.hpp"

#include <array>

namespace lp55 {
namespace {

constexpr std::array<std::string_view, 15> led_colour_names{
    "white",      "red", "green",  "blue",   "amber", "violet", "yellow", "ir",
    "multicolor", "rgb", "purple", "orange", "pink",  "cyan",   "lime"};

} // namespace

std::string_view to_string(LedColour colour) {
    return led_colour_names.at(static_cast<std::size_t>(colour));
}

std::optional<LedColour> parse_led_colour(std::string_view word) {
    for (std::size_t id = 0; id < led_colour_names.size(); ++id) {
        const auto colour = static_cast<LedColour>(id);
        const auto name = led_colour_names[id];
        if (word == name || (colour <= LedColour::blue && word == name.substr(0, 1)))
            return colour;
    }
    return std::nullopt;
}

} // namespace lp55
