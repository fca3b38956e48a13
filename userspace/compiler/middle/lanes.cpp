// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/lanes.hpp"

#include "base/problem.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace lp55::compiler {
namespace {

/// How much slower than the others an engine may be, though all have one clock.
constexpr double speed_margin = 0.015;
/// The words around a step, and the rounding of its time.
constexpr Span skew_of_step{5};

} // namespace

void Lanes::pass(Team team, Duration time, Place place) {
    for (const Engine engine : team.engines()) {
        Lane& lane = lanes_[engine];
        if (time == Duration::zero())
            continue;
        if ((lane.idle += time) > longest_statement * 32)
            throw CompileError(place.text,
                               {Diag::limit_exceeded,
                                "this wait is too long: an LED would wait for more than a month"});
        lane.idle_place = place;
        lane.skew += Span(time) * (tolerance_ + speed_margin);
        lane.has_just_met = false;
    }
}

void Lanes::catch_up(Engine engine) {
    Lane& lane = lanes_[engine];
    if (lane.idle > Duration::zero())
        lane.steps.push_back({.place = lane.idle_place, .time = std::exchange(lane.idle, {})});
}

void Lanes::add(Engine engine, Step step) {
    catch_up(engine);
    Lane& lane = lanes_[engine];
    lane.skew += skew_of_step + Span(step.time) * (tolerance_ + speed_margin);
    const bool is_open_ended = step.action == Action::loop || step.action == Action::branch ||
                               step.action == Action::wait_times || step.action == Action::glide ||
                               (step.instruction.await & trigger_pin) != 0;
    if (is_open_ended)
        lane.skew = Span(std::numeric_limits<double>::infinity());
    lane.has_just_met = false;
    lane.steps.push_back(std::move(step));
}

void Lanes::send(Engine engine, Team to, Place place) {
    if (!to.empty())
        add(engine, word_step({.op = Op::trigger, .send = to.triggers()}, place));
}

void Lanes::await(Engine engine, Team from, Place place) {
    if (!from.empty())
        add(engine, word_step({.op = Op::trigger, .await = from.triggers()}, place));
}

Engine Lanes::settle(Team team) {
    const Engine keeper =
        std::ranges::min(team.engines(), {}, [&](Engine engine) { return lanes_[engine].idle; });
    catch_up(keeper);
    for (const Engine engine : team.engines())
        lanes_[engine].idle = {};
    return keeper;
}

bool Lanes::is_early(Engine engine, Team team) const {
    return std::ranges::all_of(team.engines(), [&](Engine each) {
        return team.without(lanes_[each].partners).empty() &&
               lanes_[engine].idle > lanes_[each].skew + 2 * skew_of_step;
    });
}

void Lanes::meet(Team team, Team timekeepers, Place place) {
    Team early;
    for (const Engine engine : team.engines()) {
        if (all_keep_time_ && timekeepers.contains(engine))
            catch_up(engine);
        has_dropped_waits_ |= team.size() > 1 && lanes_[engine].idle > Duration::zero();
        if (is_early(engine, team))
            early |= Team(engine);
    }
    const Engine keeper = settle(timekeepers);
    const Team others = team.without(Team(keeper));
    for (const Engine engine : others.engines()) {
        lanes_[engine].idle = {};
        if (!early.contains(engine))
            send(engine, Team(keeper), place);
        await(engine, Team(keeper), place);
    }
    await(keeper, others.without(early), place);
    send(keeper, others, place);
    if (!others.empty())
        note_meeting(team);
}

void Lanes::note_meeting(Team team) {
    for (const Engine engine : team.engines()) {
        lanes_[engine].skew = {};
        lanes_[engine].partners = team;
        lanes_[engine].has_just_met = true;
    }
}

} // namespace lp55::compiler
