// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"

#include <optional>
#include <string_view>

namespace lp55 {

struct ParsedCurrent {
    Current current;
    bool is_rounded = false; ///< Down, which is the safe way, to the chip's step of 0.1 mA.
};

/// Reads "2.5" or "2.5mA", from 0 to 25.5.
std::optional<ParsedCurrent> parse_current(std::string_view text);

/// The most that an output may be given: the board's maximum, or the user's if that is lower.
/// Where the board does not know one, it is the user's, or else safe_current.
Current current_limit(const Board& board, Led output, std::optional<Current> users_limit);

/// Throws Error if `current` is above the limit, and says whose limit that is.
void check_current(const Board& board, Led output, Current current,
                   std::optional<Current> users_limit);

/// The most with which an output may be lit when someone else has set its current: the board's
/// maximum, or where there is none, current_limit().
Current rated_current(const Board& board, Led output, std::optional<Current> users_limit);

/// What the user has said about currents.
struct CurrentPolicy {
    std::optional<Current> users_limit = {};
    bool allows_overcurrent = false; ///< Light an output even if it is above rated_current().
};

/// Two descriptions of one board: the LEDs of `primary`, and for each output the lower maximum.
/// If only `other` knows the wiring, the LEDs are its own.
Board with_lower_limits(const Board& primary, const Board& other);

} // namespace lp55
