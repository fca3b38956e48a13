// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "program/program_set.hpp"
#include "recording/recording.hpp"

namespace lp55::recording {

/// Plays programs on the simulator until they rest or repeat. Engines that have nothing to do with
/// each other get a track each. What a recording cannot hold is added to `diagnostics`. Throws
/// SourceError if the programs depend on variable D or the TRIG pin.
Recording record(ProgramSet programs, Diagnostics& diagnostics);

/// What an image does before `end`.
Signals play(const Image& image, Time end);

} // namespace lp55::recording
