// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/leds.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

namespace lp55::compiler {
namespace {

constexpr auto named_colours = std::to_array<std::pair<std::string_view, Colour>>({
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

Colour parse_hex_colour(const Token& token) {
    const auto digits = std::string_view(token.text).substr(1);
    const auto value = parse_unsigned(digits, 16);
    if (!value || (digits.size() != 3 && digits.size() != 6))
        throw Refusal(token.where, "a colour has three or six hex digits, as in #ff8000");
    Colour colour{};
    for (unsigned i = 0; i < 3; ++i)
        colour[2 - i] = static_cast<Level>(digits.size() == 6 ? *value >> 8 * i & 0xff
                                                              : (*value >> 4 * i & 0xf) * 17);
    return colour;
}

Colour parse_level(const Token& token) {
    const bool is_percent = token.text.ends_with('%');
    const auto number = parse_unsigned(token.text.substr(0, token.text.size() - is_percent), 0);
    if (!number || *number > (is_percent ? 100U : 255U))
        throw Refusal(token.where, "a level is a whole number from 0 to 255, or from 0% to 100%");
    const auto level = static_cast<Level>(is_percent ? (*number * 255 + 50) / 100 : *number);
    return {level, level, level};
}

} // namespace

std::optional<Colour> parse_colour(const Token& token) {
    if (token.kind == Token::Kind::colour)
        return parse_hex_colour(token);
    if (token.kind == Token::Kind::number)
        return parse_level(token);
    for (const auto& [name, colour] : named_colours)
        if (name == token.text)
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

void Lights::add(const Lights& other) {
    outputs |= other.outputs;
    for (const Led led : other.outputs.leds())
        component[led] = other.component[led];
}

Levels Lights::levels_for(const Colour& colour, const Board& board, std::string_view where) const {
    const bool is_grey = colour[0] == colour[1] && colour[1] == colour[2];
    Levels levels;
    for (const Led led : outputs.leds()) {
        if (!is_grey && !component[led])
            throw Refusal(where,
                          fmt::format("{} has no colour: give it a level, or declare a lamp, "
                                      "as in 'lamp eye = D7, D6, D5'",
                                      board.label(led)));
        levels[led] = colour.at(component[led].value_or(0));
    }
    return levels;
}

std::map<std::string, Lights> names_on(const Board& board, const Chip& chip) {
    const auto lights_of = [&](LedMask outputs) {
        Lights lights{outputs, {}};
        for (const auto& led : board.leds)
            if (led.colour >= LedColour::red && led.colour <= LedColour::blue)
                lights.component[led.output] = static_cast<std::size_t>(led.colour) - 1;
        return lights;
    };
    std::map<std::string, Lights> names;
    for (const Led led : all_leds)
        if (!chip.is_basic() || led.index() < Engine::count)
            names[fmt::format("d{}", led.number())] = lights_of(LedMask(led));
    names["all"] = lights_of(board.leds.empty() ? LedMask::all() : board.wired());
    for (const auto& led : board.leds)
        names[lower_case(led.short_name())].add(lights_of(LedMask(led.output)));
    for (const auto& lamp : board.rgb_lamps)
        names[lamp.name] = lights_of(lamp.outputs);
    // A board that was read from a device knows its LEDs, but not which make up a lamp.
    if (names.contains("r") && names.contains("g") && names.contains("b") && !names.contains("rgb"))
        for (const char* part : {"r", "g", "b"})
            names["rgb"].add(names[part]);
    return names;
}

} // namespace lp55::compiler
