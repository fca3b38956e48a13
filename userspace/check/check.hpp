// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "board/board.hpp"
#include "sim/cycle.hpp"

namespace lp55 {

/// Where an engine stands for good, waiting for triggers.
struct Blocked {
    Engine engine;
    Address address;
    Triggers missing;
};

/// What some engines do, apart from the others.
struct Behaviour {
    Group group; ///< Its cycle is the earliest.
    std::vector<Blocked> blocked;
    PerEngine<std::optional<Ticks>> ended;
    PerEngine<std::optional<Ticks>> periods; ///< As own_periods() gives them.
};

/// The supply current of the LEDs, with the board's currents and dimming.
struct CurrentDraw {
    double mean_ma = 0; ///< In the long run; or, if the light comes to rest, until then.
    double peak_ma = 0;
    bool peak_is_bound = false; ///< The groups' peaks were added, and may never come together.
};

struct CheckResult {
    std::vector<Behaviour> behaviours;
    LedMask lit;
    CurrentDraw current;
    /// An error means that the program cannot work as written. A note is an assumption of the model
    /// that the program relies on.
    Diagnostics findings;

    bool is_proven() const;
    bool comes_to_rest() const;
    /// Returns the time by which every group has come to rest, or has gone through its light once.
    Ticks length() const;
};

/// Proves what a program does by finding its cycle, and finds its mistakes on the way.
CheckResult check(const Scenario& scenario, const Board& board,
                  std::size_t budget = default_budget);

/// Returns text such as "engine1 and engine3", "engine2 and the TRIG pin".
std::string describe_parties(Triggers parties);
std::string describe_engines(const std::vector<Engine>& engines);

} // namespace lp55
