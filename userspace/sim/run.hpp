// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "program/layout.hpp"
#include "sim/machine.hpp"

#include <optional>
#include <vector>

namespace lp55 {

/// What another device does to the TRIG pin.
struct Pulses {
    std::vector<Ticks> times; ///< In order.
    std::optional<Ticks> every;
    bool whenever_awaited = false;

    bool any() const { return !times.empty() || every || whenever_awaited; }
};

/// Programs, and all from outside that they can sense.
struct Scenario {
    Layout layout;
    std::uint8_t variable_d = 0;
    Pulses pulses;
};

/// A machine that plays some engines of a scenario, which must outlive it.
class Run {
public:
    Run(const Scenario& scenario, const std::vector<Engine>& engines, bool hears_pulses = true);

    const Machine& machine() const { return machine_; }
    Ticks now() const { return machine_.now(); }

    /// Goes on to the next thing that happens, but not past `end`. Without an end, the run must
    /// not be at rest.
    void step(Observer& observer, Ticks end = Ticks::max());
    void run_until(Ticks end, Observer& observer);
    /// For a run that is in a cycle, skips a whole number of its periods.
    void skip(Ticks duration);
    /// Lets an engine finish its instruction, and no more.
    void hold(Engine engine) { machine_.set_exec(engine, Exec::hold); }

    bool at_rest() const;
    /// If so, the two have the same future.
    bool has_state_of(const Run& other) const;

private:
    Ticks next_pulse() const;
    bool pin_is_awaited() const;
    void deliver_pulses();

    Machine machine_;
    const Pulses* pulses_;
    std::size_t pulses_done_ = 0;
};

} // namespace lp55
