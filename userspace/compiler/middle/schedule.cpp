// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/schedule.hpp"

#include "compiler/middle/helpers.hpp"

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

using Form = Region::Form;

/// Every engine goes through the whole program. It does what is its own, and lets the time of
/// everything else pass.
class Scheduler {
public:
    Scheduler(const Regions& program, const PlaybackOptions& options)
        : program_(program), options_(options), helpers_(program),
          lanes_(options.tolerance, options.all_keep_time) {}

    Schedule schedule(const Darkening& darkening) && {
        const auto& [dark, shares_dark] = darkening;
        const Place place = program_.front().step.place;
        Team team;
        for (const Region& region : program_)
            team |= team_for(region, {});
        if (team.empty())
            team = Team(engine1);
        for (const Engine engine : all_engines)
            if (!dark[engine].empty())
                lanes_.add(engine, {.action = Action::set, .place = place, .leds = dark[engine]});
        if (shares_dark)
            lanes_.add(engine1, word_step({.op = Op::mux_clr}, place));
        perform(program_, team);
        if (!summarise(program_).never_ends)
            lanes_.settle(team);
        for (const Engine engine : all_engines) {
            Steps& steps = made_.steps[engine] = std::move(lanes_[engine].steps);
            steps.insert(steps.end(), helping_[engine].begin(), helping_[engine].end());
        }
        // An endless loop may change nothing, but a program needs an instruction.
        if (made_.steps == PerEngine<Steps>())
            made_.steps[engine1] = {word_step({.op = Op::end}, place)};
        made_.drops_waits = lanes_.has_dropped_waits();
        return std::move(made_);
    }

private:
    /// Signals fall to the first engine of the team around them, and all must follow a `break`.
    Team team_for(const Region& region, Team around) const {
        const Team team = region.team.without(helpers_.within(region));
        if (region.summary.leaves)
            return team | around;
        return team.empty() && !around.empty() ? Team(around.first()) : team;
    }

    void perform(const Regions& regions, Team team) {
        for (const Region& region : regions) {
            const Place place = region.step.place;
            const auto duration = region.summary.duration;
            if (region.form == Form::timeline) {
                made_.in_lockstep |= play_back(region.timeline, team, options_, lanes_);
                continue;
            }
            if (region.team.empty() && region.summary.is_fixed) {
                lanes_.pass(team, duration.value_or(Duration::zero()), place);
                continue;
            }
            const Team busy = team_for(region, team);
            perform(region, busy);
            if (duration)
                lanes_.pass(team.without(busy), *duration, place);
            else if (!region.summary.never_ends && busy != team)
                lanes_.meet(team, busy, place);
        }
    }

    void perform(const Region& region, Team team) {
        if (region.form == Form::together)
            together(region, team);
        else if (region.is(Action::rounds))
            rounds(region.step, team, [&] { perform(region.blocks[0], team); });
        else if (region.is(Action::loop) && team.size() > 1)
            rounds({.action = Action::rounds, .place = region.step.place}, team,
                   [&] { decide(region, team); });
        else if (!region.step.condition.empty())
            decide(region, team);
        else
            for (const Engine engine : team.engines())
                lanes_.add(engine, region.step);
    }

    void together(const Region& region, Team team) {
        const Summary& whole = region.summary;
        int endless = 0;
        for (const Regions& part : region.blocks) {
            const Summary summary = summarise(part);
            Team own;
            for (const Region& each : part)
                own |= each.team.without(helpers_.within(each));
            if (own.empty())
                continue;
            perform(part, own);
            if (whole.duration)
                lanes_.pass(own, *whole.duration - summary.duration.value(), region.step.place);
            else if (!whole.never_ends)
                lanes_.settle(own);
            endless += summary.never_ends ? 1 : 0;
        }
        if (endless > 1)
            made_.unlinked.push_back(region.step.place);
        if (!whole.duration && !whole.never_ends)
            lanes_.meet(team, team, region.step.place);
    }

    /// Builds a block's steps apart from those before it.
    PerEngine<Steps> nested(Team team, const auto& fill) {
        PerEngine<Steps> steps;
        for (const Engine engine : team.engines()) {
            lanes_.catch_up(engine);
            steps[engine].swap(lanes_[engine].steps);
            lanes_[engine].has_just_met = false;
        }
        fill();
        for (const Engine engine : team.engines()) {
            lanes_.catch_up(engine);
            steps[engine].swap(lanes_[engine].steps);
        }
        return steps;
    }

    void rounds(Step loop, Team team, const auto& round) {
        const Span skew = lanes_[team.first()].skew;
        const std::size_t decisions = decisions_;
        PerEngine<Steps> bodies = nested(team, [&] {
            round();
            const bool have_met = std::ranges::all_of(team.engines(), [&](Engine engine) {
                return lanes_[engine].has_just_met && lanes_[engine].partners == team;
            });
            const bool decide_together = decisions_ > decisions && deciders_ == team &&
                                         !lanes_[team.first()].steps.empty() &&
                                         lanes_[team.first()].steps.back().action == Action::branch;
            if (!have_met && !decide_together)
                lanes_.meet(team, team, loop.place);
        });
        if (Span& grown = lanes_[team.first()].skew; team.size() == 1 && grown > skew)
            grown += (grown - skew + Span(1)) * static_cast<double>(loop.count);
        for (const Engine engine : team.engines()) {
            loop.body = std::move(bodies[engine]);
            lanes_.add(engine, loop);
        }
    }

    /// The leader hears from the others, decides, and passes its decision on in register C.
    void decide(const Region& region, Team team) {
        const Place place = region.step.place;
        const Engine leader = region.leader.value_or(team.first());
        const Team followers = team.without(Team(leader));
        for (const Engine follower : followers.engines()) {
            lanes_[follower].idle = {};
            lanes_.send(follower, Team(leader), place);
            lanes_.await(follower, Team(leader), place);
        }
        lanes_.await(leader, followers, place);

        const auto arm = [&](std::size_t index) {
            return nested(team, [&] {
                if (!followers.empty()) {
                    lanes_.add(leader, {.action = Action::assign,
                                        .place = place,
                                        .variable = Slot::decision,
                                        .value = {static_cast<Level>(index), {}}});
                    lanes_.send(leader, followers, place);
                    lanes_.note_meeting(team);
                }
                if (index < region.blocks.size())
                    call(region.blocks[index], team, leader, place);
                else if (!followers.empty())
                    for (const Engine engine : team.engines())
                        lanes_.add(engine, {.action = Action::leave, .place = place});
            });
        };
        PerEngine<Steps> taken = arm(0);
        PerEngine<Steps> passed = arm(1);
        for (const Engine engine : team.engines()) {
            Step step = region.step;
            if (!followers.empty())
                step.action = Action::branch;
            if (engine != leader)
                step.condition = {{Test{{0, {{Slot::decision}}}, Comparison::equal, {}}}};
            step.body = std::move(taken[engine]);
            step.otherwise = std::move(passed[engine]);
            lanes_.add(engine, std::move(step));
        }
        ++decisions_;
        deciders_ = team;
    }

    /// Performs a block, with the helpers whose work it is.
    void call(const Regions& block, Team team, Engine leader, Place place) {
        const Team helpers = helpers_.of(block);
        lanes_.send(leader, helpers, place);
        const PerEngine<Steps> work = nested(helpers, [&] {
            for (const Engine helper : helpers.engines())
                lanes_.await(helper, Team(leader), place);
            if (!helpers.empty() && team.size() == 1)
                lanes_.note_meeting(team | helpers);
            perform(block, team | helpers);
            if (summarise(block).never_ends)
                return;
            Team late;
            for (const Engine helper : helpers.engines()) {
                if (!lanes_.is_early(helper, team | helpers))
                    late |= Team(helper);
                lanes_[helper].idle = {};
            }
            for (const Engine helper : late.engines())
                lanes_.send(helper, Team(leader), place);
            lanes_.await(leader, late, place);
        });
        for (const Engine helper : helpers.engines())
            helping_[helper] = {{.action = Action::rounds, .place = place, .body = work[helper]}};
    }

    const Regions& program_;
    const PlaybackOptions& options_;
    Helpers helpers_;
    Lanes lanes_;
    PerEngine<Steps> helping_;
    std::size_t decisions_ = 0;
    Team deciders_; ///< Those of the last decision.
    Schedule made_;
};

} // namespace

Schedule make_schedule(const Regions& regions, const Darkening& darkening,
                       const PlaybackOptions& options) {
    return Scheduler(regions, options).schedule(darkening);
}

} // namespace lp55::compiler
