// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "recording/recording.hpp"

#include <span>

namespace lp55::recording {

/// Makes a recording that was read from CSV repeat. If it is longer than the period, it may begin
/// with a lead-in. Throws SourceError if the rest does not repeat within the tolerance.
Recording with_period(Recording recording, Time period, double tolerance);

/// Does the same for LEDs that drift against each other. Each takes the period that describes it
/// with the shortest lead-in and loop.
Recording with_periods(Recording recording, std::span<const Time> periods, double tolerance);

} // namespace lp55::recording
