// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/step.hpp"

#include <span>

namespace lp55::compiler {

/// Makes one loop of `count` rounds that differ only in their LEDs, which it takes from a table.
Step table_loop(std::span<const Step> rounds, std::size_t count);

/// Whether a loop leaves the table's pointer where it found it.
bool goes_round_table(const Step& loop);

/// Keeps one set of several LEDs, and sets all other LEDs one by one. Throws CompileError if fades
/// need more sets.
Steps with_one_row(Steps steps);

} // namespace lp55::compiler
