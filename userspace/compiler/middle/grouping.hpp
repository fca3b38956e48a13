// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/timeline.hpp"

namespace lp55::compiler {

/// Joins the segments that one instruction can serve: those on one engine that begin together and
/// do the same. Joining sets can cost more in rows than it saves, so it is optional.
void group_segments(Timeline& timeline, bool joins_sets);

/// Orders the sets of each moment so that an engine maps as seldom as it can.
void order_sets(Timeline& timeline);

} // namespace lp55::compiler
