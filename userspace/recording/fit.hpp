// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/curve.hpp"
#include "recording/recording.hpp"

namespace lp55::recording {

/// A `set`, or a `fade` if it takes time.
struct Segment {
    Time start;
    Time length;
    Level from;
    Level to;
    compiler::Ease ease = compiler::Ease::linear;
};

struct FitOptions {
    /// How far a fade may be from the recording, as a fraction of its span. With 0, it follows a
    /// chip's ramps exactly.
    double tolerance = 0;
    bool eases = false;
    Time resolution{};
};

/// Covers a signal with few segments, by taking the longest fade that fits at each point. No two
/// overlap, and no fade turns round, so what repeats in the signal repeats in the segments.
std::vector<Segment> fit(const Signal& signal, const FitOptions& options);

} // namespace lp55::recording
