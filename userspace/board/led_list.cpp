// SPDX-License-Identifier: GPL-2.0-only
// The parser for lists of LEDs.
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "board/board.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55 {
namespace {

/// Several outputs share a name when they make up one multicolor LED, or end in the same word.
template <typename Matches>
LedMask named(const Board& board, Matches matches) {
    for (const auto& led : board.leds)
        if (matches(board.label(led.output)))
            return LedMask(led.output);
    LedMask mask;
    for (const auto& led : board.leds)
        if (!led.name.empty() && (matches(led.name) || matches(led.short_name())))
            mask |= LedMask(led.output);
    return mask;
}

/// Nine bare outputs are drawn in white, but that is no statement about the LEDs.
bool knows_colours(const Board& board) {
    return board.knows_wiring || !board.rgb_lamps.empty();
}

[[noreturn]] void refuse_name(const Board& board, std::string_view word) {
    const bool has_names = std::ranges::any_of(board.leds, [&](const BoardLed& led) {
        return board.label(led.output) != output_name(led.output);
    });
    const auto colour = parse_led_colour(lower_case(word));
    throw UsageError(
        {Diag::unknown_led,
         fmt::format("{} on {}",
                     colour ? fmt::format("no {} LED found", to_string(*colour))
                            : fmt::format("unknown LED '{}'", printable(word)),
                     board.title()),
         fmt::format("use nine digits with D1 first, or D1..D9{}",
                     has_names ? ", or any of " + board.describe(board.wired()) : "")});
}

LedMask parse_name(const Board& board, std::string_view word) {
    const LedMask mask = board.find_leds(word);
    if (mask.empty())
        refuse_name(board, word);
    return mask;
}

/// A name, or a range from one output to another: "D1..D4", "kb4..kb1" or "D1-D4".
LedMask parse_item(const Board& board, std::string_view item) {
    if (const LedMask mask = board.find_leds(item); !mask.empty())
        return mask;
    const bool has_dash = item.size() == 5 && item[2] == '-';
    const std::size_t at = has_dash ? 2 : item.find("..");
    if (at == std::string_view::npos)
        refuse_name(board, item);
    const LedMask first = parse_name(board, trim(item.substr(0, at)));
    const auto range =
        led_range(first, parse_name(board, trim(item.substr(at + (has_dash ? 1 : 2)))));
    if (range.empty())
        throw UsageError(
            {Diag::invalid_led_list,
             fmt::format("invalid LED range '{}'; each end must be a single LED, as in D1..D4",
                         printable(item))});
    LedMask mask;
    for (const Led led : range)
        mask |= LedMask(led);
    return mask;
}

} // namespace

std::string as_identifier(std::string_view name) {
    std::string identifier = lower_case(name);
    for (char& c : identifier)
        if (!is_digit(c) && (c < 'a' || c > 'z'))
            c = '_';
    return identifier;
}

std::vector<Led> led_range(LedMask first, LedMask last) {
    auto range = first.leds();
    const auto end = last.leds();
    if (range.size() != 1 || end.size() != 1)
        return {};
    while (range.back() != end.front()) {
        const unsigned index = range.back().index();
        range.push_back(Led::from_index(range.back() < end.front() ? index + 1 : index - 1));
    }
    return range;
}

LedMask Board::find_leds(std::string_view word) const {
    if (const auto exact = named(*this, [&](std::string_view each) { return each == word; });
        !exact.empty())
        return exact;

    const auto lower = lower_case(word);
    for (const Led led : all_leds)
        if (lower == lower_case(output_name(led)))
            return LedMask(led);

    auto mask = named(*this, [&](std::string_view each) {
        return lower_case(each) == lower || as_identifier(each) == lower;
    });
    for (const auto& lamp : rgb_lamps)
        if (lamp.name == lower || lower == "rgb")
            mask |= lamp.outputs;
    const auto colour = parse_led_colour(lower);
    return colour && mask.empty() && knows_colours(*this) ? of_colour(*colour) : mask;
}

std::vector<std::string> Board::led_names() const {
    std::vector<std::string> names{"rgb", "r", "g", "b", "w"};
    for (const auto& lamp : rgb_lamps)
        names.push_back(lamp.name);
    for (const auto& led : leds)
        names.insert(names.end(),
                     {as_identifier(label(led.output)), as_identifier(led.short_name()),
                      std::string(to_string(led.colour))});
    std::erase_if(names, [&](const std::string& each) { return find_leds(each).empty(); });
    return names;
}

LedMask Board::parse_leds(std::string_view text) const {
    text = trim(text);
    if (const auto mask = LedMask::from_digits(text))
        return *mask;
    if (lower_case(text) == "none")
        return {};
    if (lower_case(text) == "all")
        return leds.empty() ? LedMask::all() : wired();
    LedMask mask;
    for (const auto item : split(text, ','))
        mask |= parse_item(*this, trim(item));
    return mask;
}

} // namespace lp55
