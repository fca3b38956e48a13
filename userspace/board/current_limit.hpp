// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"

#include <optional>
#include <string_view>

namespace lp55 {

/// What any indicator LED can bear: 5 mA.
inline constexpr Current safe_current{50};

/// Reads "2.5" or "2.5mA", from 0 to 25.5 in steps of 0.1.
std::optional<Current> parse_current(std::string_view text);

/// The most that an output may be given: the board's maximum, or the user's if that is lower.
/// Where the board does not know one, it is the user's, or else safe_current.
Current current_limit(const Board& board, Led output, std::optional<Current> users_limit);

/// Throws Error if `current` is above the limit, and says whose limit that is.
void check_current(const Board& board, Led output, Current current,
                   std::optional<Current> users_limit);

} // namespace lp55
