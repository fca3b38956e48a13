// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/leds.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace lp55::compiler {

std::optional<Colour> parse_colour(const Token& token) {
    // Without its '#', a word such as "bed" is a variable's name.
    if (token.kind != Token::Kind::colour && std::ranges::count(colour_names(), token.text) == 0)
        return std::nullopt;
    const auto colour = parse_rgba(token.text);
    const bool has_alpha = token.kind == Token::Kind::colour && token.text.size() % 4 == 1;
    if (!colour || has_alpha)
        throw CompileError(token.where,
                           {Diag::invalid_colour,
                            "invalid colour; expected three or six hex digits, as in #ff8000"});
    return Colour{colour->red, colour->green, colour->blue};
}

std::vector<Lights> Lights::members() const {
    if (declared_members)
        return *declared_members;
    std::vector<Lights> list;
    for (const Led led : outputs.leds())
        list.push_back({LedMask(led), component});
    return list;
}

bool Lights::has_all_colours() const {
    unsigned seen = 0;
    for (const Led led : outputs.leds())
        if (const auto shown = component[led])
            seen |= 1U << *shown;
    return seen == 0b111;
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
            throw CompileError(
                where, {Diag::led_has_no_colour,
                        fmt::format("{} is not an RGB lamp, so it cannot be set to a colour; use a "
                                    "level, or declare a lamp, as in 'lamp eye = D7, D6, D5'",
                                    board.label(led))});
        levels[led] = colour.at(component[led].value_or(0));
    }
    return levels;
}

std::map<std::string, Lights> names_on(const Board& board, const Chip& chip) {
    const auto lights_of = [&](LedMask outputs) {
        Lights lights{outputs, {}};
        for (const auto& led : board.leds)
            if (led.colour >= LedColour::red && led.colour <= LedColour::blue)
                lights.component[led.output] =
                    static_cast<std::uint8_t>(static_cast<int>(led.colour) - 1);
        return lights;
    };
    std::map<std::string, Lights> names;
    for (const auto& name : board.led_names())
        names[name] = lights_of(board.find_leds(name));
    for (const Led led : all_leds)
        if (!chip.is_basic() || led.index() < Engine::count)
            names[lower_case(output_name(led))] = lights_of(LedMask(led));
    names["all"] = lights_of(board.parse_leds("all"));
    if (const auto rgb = names.find("rgb"); rgb != names.end()) {
        std::vector<Lights> lamps;
        for (const Lamp& lamp : board.rgb_lamps)
            if (lamp.outputs.without(rgb->second.outputs).empty())
                lamps.push_back(lights_of(lamp.outputs));
        if (!lamps.empty())
            rgb->second.declared_members = std::make_shared<std::vector<Lights>>(std::move(lamps));
    }
    return names;
}

} // namespace lp55::compiler
