// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "recording/recording.hpp"

#include <optional>

namespace lp55::recording {

/// How far two signals may differ. Each must come near to the level of the other, within
/// `time` plus `drift` times the time since the start.
struct Slack {
    Time time{};
    double drift = 0;
    double tolerance = 0; ///< Twice this fraction of an LED's range of levels, or one level.

    Time at(Time moment) const { return time + moment * drift; }
};

/// A stretch of time in which an LED differs by more than the slack.
struct Difference {
    Led led;
    Time begin;
    Time end;
    Level expected;
    Level found;
};

struct Comparison {
    std::optional<Difference> first;
    std::optional<Difference> last;
};

/// Compares `expected` before `end` with what `found` does `shift` later.
Comparison compare(const Signals& expected, const Signals& found, Time end, const Slack& slack,
                   Time shift = {});

} // namespace lp55::recording
