// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sim/cycle.hpp"

namespace lp55 {

/// Returns how often each engine of a group repeats by itself, which can be far more often than the
/// group does. If the group's cycle is unproven, it is only what was seen towards the end of the
/// search. An engine that is not seen to loop has none.
PerEngine<std::optional<Ticks>> own_periods(const Scenario& scenario, const Group& group);

} // namespace lp55
