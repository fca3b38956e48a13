// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sim/simulate.hpp"

#include "base/clock.hpp"

namespace lp55 {

/// Watches a simulation: refuses one that would take too many steps, and shows on a terminal how
/// far a slow one has got.
class Pace {
public:
    static constexpr std::uint64_t most_steps = 1'000'000'000;

    /// `option` is the one that asked for `length`.
    Pace(Ticks length, std::string_view option, bool is_limited, bool shows_progress);
    Pace(const Pace&) = delete;
    Pace& operator=(const Pace&) = delete;
    ~Pace();

    /// Runs the beginning of `work`, which must write nothing, so that a refusal comes before any
    /// output.
    void rehearse(const std::function<void(const Progress&)>& work) const;
    /// For the work itself.
    Progress progress();

private:
    void check(Ticks now, std::uint64_t steps) const;
    void show(Ticks now);

    Ticks length_;
    std::string_view option_;
    bool is_limited_;
    bool shows_progress_;
    SystemClock clock_;
    Duration next_showing_;
    bool has_shown_ = false;
};

} // namespace lp55
