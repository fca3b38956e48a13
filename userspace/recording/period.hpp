// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "recording/recording.hpp"

namespace lp55::recording {

/// Makes a recording that was read from CSV repeat. If it is longer than the period, it may begin
/// with a lead-in. Throws SourceError if the rest does not repeat within the tolerance.
Recording with_period(Recording recording, Time period, double tolerance);

} // namespace lp55::recording
