// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/playback.hpp"
#include "compiler/middle/regions.hpp"

namespace lp55::compiler {

/// What each engine does.
struct Schedule {
    PerEngine<Steps> steps;
    /// The engines whose endless loops never meet, and so must count the same number of ticks.
    Team in_lockstep;
    /// Each `together` whose endless parts run apart from each other.
    std::vector<Place> unlinked;
    bool drops_waits = false; ///< Some engine leaves it to another to keep the time.
};

/// The LEDs that each engine sets to 0 before all else.
struct Darkening {
    PerEngine<LedMask> leds;
    bool is_shared = false; ///< Engine 1 has some that are another's, and must unmap them at once.
    bool operator==(const Darkening&) const = default;
};

/// Takes regions whose engines are chosen. Throws CompileError.
Schedule make_schedule(const Regions& regions, const Darkening& darkening,
                       const PlaybackOptions& options);

} // namespace lp55::compiler
