// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/syntax.hpp"

namespace lp55::compiler {

/// Gives each statement the range that its value can have. The chip can multiply a time in fewer
/// words if the factor is known to be small, or not to be zero.
void find_ranges(Block& block);

} // namespace lp55::compiler
