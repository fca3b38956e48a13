// SPDX-License-Identifier: GPL-2.0-only
#include "base/values.hpp"

#include "base/strings.hpp"

#include <array>
#include <charconv>

namespace lp55 {
namespace {

constexpr auto named_colours = std::to_array<std::pair<std::string_view, Rgba>>({
    {"off", {0, 0, 0}},
    {"black", {0, 0, 0}},
    {"on", {255, 255, 255}},
    {"white", {255, 255, 255}},
    {"red", {255, 0, 0}},
    {"green", {0, 255, 0}},
    {"blue", {0, 0, 255}},
    {"yellow", {255, 255, 0}},
    {"cyan", {0, 255, 255}},
    {"magenta", {255, 0, 255}},
    {"orange", {255, 128, 0}},
    {"amber", {255, 191, 0}},
    {"pink", {255, 64, 128}},
    {"purple", {128, 0, 255}},
});

std::optional<Rgba> parse_hex_colour(std::string_view text) {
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
    return Rgba{argb[1], argb[2], argb[3], argb[0]};
}

std::string_view without_percent_sign(std::string_view text) {
    return trim(text.substr(0, text.size() - (text.ends_with('%') ? 1 : 0)));
}

} // namespace

std::optional<std::uint8_t> parse_level(std::string_view text) {
    text = trim(text);
    const bool is_percentage = text.ends_with('%');
    const auto number = parse_unsigned(without_percent_sign(text), 0);
    if (!number || *number > (is_percentage ? 100U : 255U))
        return std::nullopt;
    return static_cast<std::uint8_t>(is_percentage ? (*number * 255 + 50) / 100 : *number);
}

std::optional<double> parse_percentage(std::string_view text) {
    text = without_percent_sign(trim(text));
    double percent = -1;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), percent);
    if (error != std::errc() || end != text.end() || !(percent >= 0))
        return std::nullopt;
    return percent / 100;
}

std::optional<Rgba> parse_rgba(std::string_view text) {
    text = trim(text);
    if (const auto colour = parse_hex_colour(text.substr(text.starts_with('#') ? 1 : 0)))
        return colour;
    const auto lower = lower_case(text);
    for (const auto& [name, colour] : named_colours)
        if (name == lower)
            return colour;
    return std::nullopt;
}

std::vector<std::string_view> colour_names() {
    std::vector<std::string_view> names;
    names.reserve(named_colours.size());
    for (const auto& each : named_colours)
        names.push_back(each.first);
    return names;
}

} // namespace lp55
