// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/step.hpp"
#include "compiler/middle/team.hpp"

namespace lp55::compiler {

/// One engine's steps so far.
struct Lane {
    Steps steps;
    Duration idle{}; ///< The time that must pass before it next does anything.
    Place idle_place;
    /// How far it may be out of step with `partners`, whom it last met.
    Span skew{};
    Team partners = Team(engine1) | Team(engine2) | Team(engine3);
    bool has_just_met = false;
};

/// Builds the steps of all three engines, and keeps them in step with triggers.
class Lanes {
public:
    Lanes(double tolerance, bool all_keep_time)
        : tolerance_(tolerance), all_keep_time_(all_keep_time) {}

    Lane& operator[](Engine engine) { return lanes_[engine]; }

    void pass(Team team, Duration time, Place place);
    /// Turns the idle time into a step.
    void catch_up(Engine engine);
    void add(Engine engine, Step step);
    void send(Engine engine, Team to, Place place);
    void await(Engine engine, Team from, Place place);

    /// Before engines meet or end, it is enough that one of them keeps the time. Returns it.
    Engine settle(Team team);
    /// Whether an engine is sure to be done before the others of a team have used up the time.
    bool is_early(Engine engine, Team team) const;
    /// The others report to the one that keeps the time, which then lets them go. No trigger can
    /// be lost that way, however the engines' speeds differ. One that is early need not report.
    void meet(Team team, Team timekeepers, Place place);
    void note_meeting(Team team);
    Lockstep new_lockstep_group() { return {lockstep_groups_++}; }
    bool has_dropped_waits() const { return has_dropped_waits_; }

private:
    double tolerance_;
    bool all_keep_time_;
    bool has_dropped_waits_ = false;
    std::size_t lockstep_groups_ = 0;
    PerEngine<Lane> lanes_;
};

} // namespace lp55::compiler
