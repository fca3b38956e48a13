// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sim/simulate.hpp"

namespace lp55 {

/// Refuses a simulation that would take too many steps, as soon as its beginning shows that.
class StepLimit {
public:
    static constexpr std::uint64_t default_steps = 1'000'000'000;

    /// With no `max_steps`, nothing is refused.
    StepLimit(Ticks length, std::optional<std::uint64_t> max_steps);

    /// Call this from the simulation's Progress. Throws Error.
    void check(Ticks now, std::uint64_t steps) const;

    /// Runs the beginning of `work`, which must write nothing, so that a refusal comes before any
    /// output.
    void dry_run(const std::function<void(const Progress&)>& work) const;

private:
    Ticks length_;
    std::optional<std::uint64_t> max_steps_;
};

} // namespace lp55
