// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/syntax.hpp"

namespace lp55::compiler {

/// Where conditions in a row compare with evenly spaced numbers, as those of a bar graph do, counts
/// the number up in a variable. The statements are then alike, and can become a loop.
Block count_thresholds(Block block, Slots& slots);

} // namespace lp55::compiler
