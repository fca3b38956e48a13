// SPDX-License-Identifier: GPL-2.0-only
#include "board/board.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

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

    const auto any_case = named([&](const BoardLed& led) {
        return lower_case(led.name) == lower || lower_case(led.short_name()) == lower;
    });
    if (!any_case.empty())
        return any_case;

    const auto wired = named([](const BoardLed&) { return true; });
    throw UsageError(fmt::format("there is no LED '{}'; use nine digits with D1 first, D1..D9{}",
                                 name,
                                 wired.empty() ? "" : ", or any of " + board.describe(wired)));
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

const Board& n900_board() {
    const auto led = [](const char* name, unsigned number, LedColour colour) {
        return BoardLed{name, Led::from_number(number), colour, {50}, {100}};
    };
    using enum LedColour;
    static const Board board{
        "n900",
        {led("lp5523:kb1", 1, white), led("lp5523:kb2", 2, white), led("lp5523:kb3", 3, white),
         led("lp5523:kb4", 4, white), led("lp5523:b", 5, blue), led("lp5523:g", 6, green),
         led("lp5523:r", 7, red), led("lp5523:kb5", 8, white), led("lp5523:kb6", 9, white)}};
    return board;
}

} // namespace lp55
