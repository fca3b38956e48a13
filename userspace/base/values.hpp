// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

// The values that users write. Every command and both languages read them with these functions,
// with parse_duration() for times, parse_current() and Board::parse_leds().
namespace lp55 {

/// A number from 0 to 255 in decimal or after "0x", or a whole percentage such as "50%".
std::optional<std::uint8_t> parse_level(std::string_view text);
inline constexpr const char* level_syntax = "a whole number from 0 to 255, or from 0% to 100%";

/// Returns a fraction: "2.5" or "2.5%" gives 0.025.
std::optional<double> parse_percentage(std::string_view text);

struct Rgba {
    std::uint8_t red = 0;
    std::uint8_t green = 0;
    std::uint8_t blue = 0;
    std::uint8_t alpha = 255;
};

/// One of colour_names() in any letter case; or RGB, ARGB, RRGGBB or AARRGGBB in hex, with or
/// without '#'.
std::optional<Rgba> parse_rgba(std::string_view text);
std::vector<std::string_view> colour_names();

} // namespace lp55
