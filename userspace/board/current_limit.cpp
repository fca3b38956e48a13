// SPDX-License-Identifier: GPL-2.0-only
#include "board/current_limit.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>

namespace lp55 {
namespace {

std::optional<Current> boards_limit(const Board& board, Led output) {
    const BoardLed* led = board.find(output);
    if (led == nullptr || led->max_current == Current())
        return std::nullopt;
    return led->max_current;
}

} // namespace

std::optional<ParsedCurrent> parse_current(std::string_view text) {
    text = trim(text);
    double milliamps = -1;
    const auto [rest, failure] = std::from_chars(text.begin(), text.end(), milliamps);
    const auto unit = lower_case(trim({rest, text.end()}));
    if (failure != std::errc() || !(milliamps >= 0 && milliamps <= 25.5) ||
        !(unit.empty() || unit == "ma"))
        return std::nullopt;
    constexpr double binary_error = 1e-9;
    const double tenths = std::floor(milliamps * 10 + binary_error);
    return ParsedCurrent{{static_cast<std::uint8_t>(tenths)},
                         milliamps * 10 - tenths > binary_error};
}

Current current_limit(const Board& board, Led output, std::optional<Current> users_limit) {
    const auto known = boards_limit(board, output);
    return known ? std::min(*known, users_limit.value_or(*known))
                 : users_limit.value_or(safe_current);
}

Current rated_current(const Board& board, Led output, std::optional<Current> users_limit) {
    return boards_limit(board, output).value_or(current_limit(board, output, users_limit));
}

Board with_lower_limits(const Board& primary, const Board& other) {
    if (!primary.knows_wiring && other.knows_wiring)
        return with_lower_limits(other, primary);
    Board board = primary;
    for (const auto& led : other.leds) {
        if (!boards_limit(other, led.output))
            continue;
        const auto same = std::ranges::find(board.leds, led.output, &BoardLed::output);
        if (same == board.leds.end())
            board.leds.push_back(led);
        else
            same->max_current = current_limit(board, led.output, led.max_current);
    }
    std::ranges::sort(board.leds, {}, &BoardLed::output);
    return board;
}

void check_current(const Board& board, Led output, Current current,
                   std::optional<Current> users_limit) {
    const Current limit = current_limit(board, output, users_limit);
    if (current <= limit)
        return;
    const bool is_boards = limit == boards_limit(board, output);
    const bool is_default = !is_boards && !users_limit;
    throw Error({is_default ? Diag::current_limit_unknown : Diag::current_too_high,
                 fmt::format("{} mA exceeds the current limit of {}: {} {} mA", current.milliamps(),
                             board.label(output),
                             is_boards    ? "the board's maximum is"
                             : is_default ? "its maximum current is unknown, so the limit is"
                                          : "the specified limit is",
                             limit.milliamps()),
                 is_default ? "raise the limit if the LED is rated for more" : ""},
                ERANGE);
}

} // namespace lp55
