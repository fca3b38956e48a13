// SPDX-License-Identifier: GPL-2.0-only
#include "board/current_limit.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

std::optional<Current> boards_limit(const Board& board, Led output) {
    const BoardLed* led = board.find(output);
    if (!board.knows_limits || led == nullptr || led->max_current == Current())
        return std::nullopt;
    return led->max_current;
}

} // namespace

std::optional<Current> parse_current(std::string_view text) {
    std::string number = lower_case(text);
    if (number.ends_with("ma"))
        number.resize(number.size() - 2);
    const auto parts = split(trim(number), '.');
    const std::string_view fraction = parts.size() == 2 ? parts[1] : "0";
    const auto whole = parse_unsigned(parts[0]);
    const auto tenths = parse_unsigned(fraction.substr(0, 1));
    if (parts.size() > 2 || !whole || !tenths || *whole > 25 || *whole * 10 + *tenths > 255 ||
        fraction.find_first_not_of('0', 1) != std::string_view::npos)
        return std::nullopt;
    return Current{static_cast<std::uint8_t>(*whole * 10 + *tenths)};
}

Current current_limit(const Board& board, Led output, std::optional<Current> users_limit) {
    const auto known = boards_limit(board, output);
    return known ? std::min(*known, users_limit.value_or(*known))
                 : users_limit.value_or(safe_current);
}

void check_current(const Board& board, Led output, Current current,
                   std::optional<Current> users_limit) {
    const Current limit = current_limit(board, output, users_limit);
    if (current <= limit)
        return;
    const char* whose = limit == boards_limit(board, output) ? "the board's maximum is"
                        : users_limit                        ? "--max-current is"
                                      : "its maximum is not known, so until you give "
                                        "--max-current the limit is";
    throw Error(fmt::format("{} mA is too much for {}: {} {} mA", current.milliamps(),
                            board.label(output), whose, limit.milliamps()),
                ERANGE);
}

} // namespace lp55
