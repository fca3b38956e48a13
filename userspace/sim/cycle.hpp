// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sim/run.hpp"

namespace lp55 {

/// How many steps a search may take before it gives up. A step is an instruction, or one count of
/// a ramp.
inline constexpr std::size_t default_budget = 5'000'000;

/// The machine is deterministic and finite, so it comes to rest or repeats. This says which.
struct Cycle {
    enum class Kind { rests, repeats, unproven };

    Kind kind = Kind::unproven;
    /// When it comes to rest; a time from which it repeats; or how far it was followed.
    Ticks from{};
    Ticks period{};

    /// All that will ever happen has happened by then.
    Ticks horizon() const { return from + period; }
};

/// Engines that affect each other, and no others. Apart, their periods need not be multiplied.
struct Group {
    std::vector<Engine> engines;
    bool awaits_pin = false;
    Cycle cycle;
    LedMask mapped;
    /// When its LEDs last change, unless they change for ever or that is unproven.
    std::optional<Ticks> steady_from;

    Run start(const Scenario& scenario) const { return {scenario, engines, awaits_pin}; }
};

/// Splits a scenario's engines into groups, and finds the cycle of each. If any is unproven, all
/// the engines are one group.
std::vector<Group> find_groups(const Scenario& scenario, std::size_t budget = default_budget);

/// Returns the same groups, or nothing if any is unproven, which it finds out sooner.
std::optional<std::vector<Group>> proven_groups(const Scenario& scenario, std::size_t budget);

/// Moves a cycle's `from` back to the first time at which it holds.
Cycle earliest(const Scenario& scenario, const Group& group);

} // namespace lp55
