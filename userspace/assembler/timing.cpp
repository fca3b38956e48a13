// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/timing.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::assembler {
namespace {

unsigned largest_count(InstructionSet set) {
    return set == InstructionSet::basic ? 63 : 31;
}

/// Halves go up, also those that binary fractions have left a hair short.
double nearest_count(Seconds time, Ticks unit) {
    return std::floor(time / unit + 0.5 + 1e-9);
}

} // namespace

std::optional<StepTime> round_step_time(Seconds step, InstructionSet set) {
    const double most = largest_count(set);
    if (const double count = nearest_count(step, Ticks{1}); count <= most)
        return StepTime{static_cast<std::uint8_t>(std::max(count, 1.0)), false};

    // TI's LP5562 compiler takes anything below a second.
    const double count = nearest_count(step, long_step);
    if (count <= most || (set == InstructionSet::basic && step.count() <= 0.999 + 1e-9))
        return StepTime{static_cast<std::uint8_t>(std::min(count, most)), true};
    return std::nullopt;
}

Ticks longest_step(InstructionSet set) {
    return long_step * largest_count(set);
}

} // namespace lp55::assembler
