// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/levels.hpp"
#include "isa/engine.hpp"

#include <map>
#include <span>

namespace lp55::compiler {

/// Some LEDs that are set, or fade, alike.
struct Segment {
    LedMask leds;
    Duration start;
    Duration length; ///< Zero for a set.
    Curve curve;
    bool is_relative = false; ///< As in a Step.
    Place place = {};
    Engine engine = {}; ///< Once it is scheduled.

    Duration end() const { return start + length; }
    bool is_set() const { return length == Duration::zero(); }
    /// Whether one instruction could serve both, if they began together.
    bool is_like(const Segment& other) const {
        return length == other.length && curve == other.curve && is_relative == other.is_relative;
    }
    bool operator==(const Segment&) const = default;
};

/// What the LEDs do during statements that depend on nothing at run time, with loops unrolled.
struct Timeline {
    /// A moment at which a `repeat` over these LEDs ends a round.
    struct RoundEnd {
        Duration time;
        LedMask leds;
        bool operator==(const RoundEnd&) const = default;
    };

    /// In the order of their starts. At each moment, the sets come before the fades.
    std::vector<Segment> segments;
    std::vector<RoundEnd> round_ends;
    std::map<Duration, Place> waits; ///< By their starts.
    Duration length{};
    /// If it never ends: a time after which it repeats. `length` then holds several of these.
    Duration period{};
    bool has_idle_sets = false; ///< Some sets change nothing.
    bool keeps_order = false;   ///< The sets of one moment must not be rearranged.

    /// Returns the segments that begin together, for each moment at which any do.
    std::vector<std::span<Segment>> moments();
    bool operator==(const Timeline&) const = default;
};

/// With more iterations between their triggers, engines would be seen to drift in between.
inline constexpr Duration::rep max_rounds_apart = 64;

/// Returns the common period of the endless loops in fixed statements, which is zero if there are
/// none; or nothing, if some loop would need over 64 rounds to reach it.
std::optional<Duration> common_period(std::span<const Statement> statements);

struct Unrolling {
    std::size_t periods;
    std::size_t max_segments;
    bool drops_idle_sets;
};

/// Plays fixed statements, from the given levels. Endless ones must have a common period. Throws
/// CompileError if there are too many segments, or a fade's start is not known.
Timeline make_timeline(std::span<const Statement> statements, const KnownLevels& known,
                       const Unrolling& unrolling);

} // namespace lp55::compiler
