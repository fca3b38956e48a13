// SPDX-License-Identifier: GPL-2.0-only
#include "board/board.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55 {
namespace {

LedMask parse_name(const Board& board, std::string_view name) {
    // Several outputs share a name when they make up one multicolour LED.
    const auto named = [&](auto matches) {
        LedMask mask;
        for (const auto& led : board.leds)
            if (matches(led))
                mask |= LedMask(led.output);
        return mask;
    };
    const auto exact =
        named([&](const BoardLed& led) { return led.name == name || led.short_name() == name; });
    if (!exact.empty())
        return exact;

    const auto lower = lower_case(name);
    for (const Led led : all_leds)
        if (lower == fmt::format("d{}", led.number()))
            return LedMask(led);

    auto any_case = named([&](const BoardLed& led) {
        return lower_case(led.name) == lower || lower_case(led.short_name()) == lower;
    });
    for (const auto& lamp : board.rgb_lamps)
        if (lamp.name == lower)
            any_case |= lamp.outputs;
    if (!any_case.empty())
        return any_case;

    // A driver knows no lamps, but the names tell.
    const auto has = [&](std::string_view part) {
        return std::ranges::count(board.leds, part, &BoardLed::short_name) == 1;
    };
    if (lower == "rgb" && has("r") && has("g") && has("b"))
        return board.parse_leds("r,g,b");

    const bool has_names = std::ranges::any_of(
        board.leds, [&](const BoardLed& led) { return board.full_label(led.output) != led.name; });
    throw UsageError(fmt::format(
        "there is no LED '{}' on the board '{}'; use nine digits with D1 first, or D1..D9{}", name,
        board.name, has_names ? ", or any of " + board.describe(board.wired()) : ""));
}

} // namespace

std::string_view BoardLed::short_name() const {
    return std::string_view(name).substr(name.rfind(':') + 1);
}

const BoardLed* Board::find(Led output) const {
    for (const auto& led : leds)
        if (led.output == output)
            return &led;
    return nullptr;
}

LedMask Board::parse_leds(std::string_view text) const {
    text = trim(text);
    if (const auto mask = LedMask::from_digits(text))
        return *mask;
    if (lower_case(text) == "none")
        return {};
    if (lower_case(text) == "all")
        return LedMask::all();
    LedMask mask;
    for (const auto led_name : split(text, ','))
        mask |= parse_name(*this, trim(led_name));
    return mask;
}

std::string Board::label(Led output) const {
    const BoardLed* led = find(output);
    return led != nullptr ? printable(led->short_name()) : fmt::format("D{}", output.number());
}

std::string Board::describe(LedMask mask) const {
    std::vector<std::string> labels;
    for (const Led led : all_leds)
        if (mask.contains(led))
            labels.push_back(label(led));
    return labels.empty() ? "none" : join(labels, ",");
}

std::string Board::full_label(Led output) const {
    const auto number = fmt::format("D{}", output.number());
    return label(output) == number ? number : number + " " + label(output);
}

std::string Board::describe_outputs(LedMask mask) const {
    std::vector<std::string> labels;
    for (const Led led : mask.leds())
        labels.push_back(full_label(led));
    return labels.empty() ? "none" : join(labels, ", ");
}

LedMask Board::wired() const {
    LedMask mask;
    for (const auto& led : leds)
        mask |= LedMask(led.output);
    return mask;
}

std::vector<Lamp> Board::lamps() const {
    std::vector<Lamp> all;
    for (const Led output : wired().leds()) {
        const auto rgb = std::ranges::find_if(
            rgb_lamps, [&](const Lamp& lamp) { return lamp.outputs.contains(output); });
        if (rgb == rgb_lamps.end())
            all.push_back({label(output), LedMask(output)});
        else if (rgb->outputs.leds().front() == output)
            all.push_back(*rgb);
    }
    return all;
}

} // namespace lp55
