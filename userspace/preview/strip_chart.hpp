// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "sim/trace.hpp"

#include <string>

namespace lp55 {

/// Draws a line of text for each LED that was lit in the first `length` of a trace.
std::string strip_chart(const Trace& trace, Ticks length, const Board& board, bool colour);

} // namespace lp55
