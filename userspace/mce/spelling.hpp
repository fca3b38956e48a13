// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/config.hpp"

namespace lp55::mce {

/// Warnings for the groups, keys and listed names that MCE skips, and would take but for
/// their letter case or the blanks, quotes or comment beside them.
Diagnostics find_near_misses(const Config& config);

} // namespace lp55::mce
