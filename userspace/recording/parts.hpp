// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "isa/chip.hpp"
#include "recording/fit.hpp"

namespace lp55::recording {

/// Sets of LEDs that are each written as one part of a `together`.
using Partition = std::vector<LedMask>;

/// Joins tracks that soon repeat together, since their LEDs must stay in step.
std::vector<Track> join_tracks(std::vector<Track> tracks);

/// Puts LEDs into one part if they do the same.
Partition by_signal(const Track& track);
/// Puts LEDs into one part if they mostly change at the same moments.
Partition by_rhythm(const PerLed<std::vector<Segment>>& segments, Time resolution);

/// Moves the LEDs to the three outputs of an LP5521's or LP5562's engines, if they are not there,
/// and adds a note. Throws SourceError if they do more than three different things.
Recording for_basic_chip(Recording recording, const Chip& chip, Diagnostics& diagnostics);

} // namespace lp55::recording
