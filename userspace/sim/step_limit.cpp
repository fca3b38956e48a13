// SPDX-License-Identifier: GPL-2.0-only
#include "sim/step_limit.hpp"

#include "base/clock.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>

namespace lp55 {
namespace {

/// The total is estimated from this many steps.
constexpr std::uint64_t sample_steps = 16 * steps_between_reports;

} // namespace

StepLimit::StepLimit(Ticks length, std::optional<std::uint64_t> max_steps) : length_(length) {
    // A step takes a tick or more, so a short simulation needs no watching.
    if (max_steps && length > Ticks(*max_steps))
        max_steps_ = max_steps;
}

void StepLimit::check(Ticks now, std::uint64_t steps) const {
    if (!max_steps_ || (steps != sample_steps && steps <= *max_steps_))
        return;
    const auto covered = now * (static_cast<double>(*max_steps_) / static_cast<double>(steps));
    if (covered < length_)
        throw Error(
            {Diag::too_many_steps,
             fmt::format("{} is too long: the limit of {} steps covers about {} of this program",
                         format_duration(length_), *max_steps_, format_duration(covered)),
             "use a shorter time"});
}

void StepLimit::dry_run(const std::function<void(const Progress&)>& work) const {
    struct SampleTaken {};
    if (!max_steps_)
        return;
    try {
        work([this](Ticks now, std::uint64_t steps) {
            check(now, steps);
            if (steps == sample_steps)
                throw SampleTaken{};
        });
    } catch (const SampleTaken&) {
        return;
    }
}

} // namespace lp55
