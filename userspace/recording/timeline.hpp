// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "recording/parts.hpp"

namespace lp55::recording {

/// A `set`, or a `fade` if it takes time.
struct Action {
    Led led;
    Level from;
    Level to;
    Duration length;
    compiler::Ease ease;

    bool is_fade() const { return length > Duration::zero(); }
};

/// What begins at one time. An LED can be set, and then begin to fade.
struct Moment {
    std::vector<Action> actions;
    Duration gap; ///< Until the next moment, or the end.
};

/// What some LEDs do, in times that are exactly equal wherever they are meant to be.
struct Timeline {
    std::vector<Moment> lead_in;
    std::vector<Moment> loop;
};

struct TimeOptions {
    Time together{};      ///< Changes that follow each other within this are simultaneous.
    Time equal{};         ///< Gaps that differ by this much are the same.
    double tolerance = 0; ///< How far a gap may be moved to be equal to another, or simple.
};

/// How much of a repeating track the segments must cover. A fade can reach a period into the next.
Time length_to_fit(const Track& track);

/// Makes a timeline for each part. Their loops have the same length, or a whole fraction of it.
std::vector<Timeline> make_timelines(const Track& track,
                                     const PerLed<std::vector<Segment>>& segments,
                                     const Partition& parts, const TimeOptions& options);

} // namespace lp55::recording
