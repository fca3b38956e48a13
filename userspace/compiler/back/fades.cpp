// SPDX-License-Identifier: GPL-2.0-only
// A fade is a curve with a corridor around it. Each step has a window of time in which it keeps the
// light inside the corridor, and the planner takes, again and again, whatever gets furthest for
// each word: a ramp, or a loop around a short ramp and a wait.
#include "compiler/back/timing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lp55::compiler {
namespace {

/// Nobody sees what happens within this time.
constexpr Span shortest_time_between_jumps = std::chrono::milliseconds(25);

class Planner {
public:
    Planner(const FadeRequest& request, InstructionSet set)
        : request_(request), set_(set), down_(request.curve.to < request.curve.from),
          steps_(request.curve.steps()), fewest_(fewest_ramp_steps(set)),
          max_(most_ramp_steps(set)) {
        const double jumps = std::ceil(request.time / shortest_time_between_jumps);
        const double width =
            std::max(request.level_slack,
                     steps_too_fast(request.curve, request.time + request.slack) / (2 * jumps));
        for (unsigned step = 0; step <= steps_; ++step)
            windows_.emplace_back(std::min(time_of(step - width), request.time - request.slack),
                                  step + width >= steps_
                                      ? request.time + request.slack - Span(step < steps_ ? 1 : 0)
                                      : time_of(step + width));
    }

    Code plan() {
        Code code;
        while (at_.step < steps_) {
            Choice best = best_ramp();
            // A loop takes two words or more.
            if (2 * (best.end.step - at_.step) <= steps_ - at_.step)
                consider_loops(best);
            if (best.code.empty())
                best = step_or_jump();
            if (best.code.empty())
                return {};
            append(code, best.code);
            at_ = best.end;
        }
        return code;
    }

private:
    struct Position {
        unsigned step = 0;
        Ticks time{};
    };

    struct Choice {
        Code code;
        Position end;
        double steps_per_word = 0;
    };

    Span time_of(double step) const { return request_.time * request_.curve.time_of(step); }

    bool is_in_window(const Position& position) const {
        const auto& [earliest, latest] = windows_[position.step];
        return position.time >= earliest && position.time <= latest;
    }

    Code padding(const Position& end) const {
        return request_.precedes_wait ? Code()
                                      : plan_wait(request_.time - end.time, request_.slack, set_);
    }

    /// Moves `position` through `code`, and tells whether every step was in its window.
    bool follow(const Code& code, Position& position) const {
        for (const IrNode& node : code) {
            for (std::size_t round = 0; round < node.count; ++round, ++position.time)
                if (!follow(node.body, position))
                    return false;
            const Instruction& instruction = node.instruction;
            const Ticks step = step_duration(instruction.step_time, instruction.prescale);
            if (instruction.op == Op::wait)
                position.time += step;
            for (unsigned i = 0; i < instruction.value; ++i, ++position.step, position.time += step)
                if (!is_in_window(position))
                    return false;
        }
        return true;
    }

    void offer(Choice& best, Code code, const Position& end) const {
        const bool finishes = end.step == steps_;
        // Of equals, the one that ends nearest to the curve leaves most room for what follows.
        const double words =
            static_cast<double>(words_in(code) + (finishes ? words_in(padding(end)) : 1)) +
            abs(end.time - time_of(end.step)) / (request_.time + Span(1)) / 100;
        if (const double rate = (end.step - at_.step) / words; rate > best.steps_per_word)
            best = {std::move(code), end, rate};
    }

    Choice best_ramp() const {
        Choice best{{}, at_};
        for (const Ticks step : step_times(set_)) {
            Position end = at_;
            while (end.step < steps_ && end.step - at_.step < max_ &&
                   is_in_window({end.step + 1, end.time + step}))
                end = {end.step + 1, end.time + step};
            if (end.step - at_.step >= fewest_)
                offer(best, {ramp(step, end.step - at_.step, down_, set_)}, end);
        }
        return best;
    }

    /// Each aims at the curve some way ahead.
    void consider_loops(Choice& best) const {
        constexpr unsigned longest_round = 24;
        const unsigned left = steps_ - at_.step;
        const unsigned shortest_reach = request_.curve.is_straight() ? left : 2;
        for (unsigned reach = left; reach >= shortest_reach; reach = reach * 2 / 3) {
            const Span pace = (time_of(at_.step + reach) - at_.time) / reach;
            for (unsigned steps = fewest_; steps <= std::min(longest_round, reach / 2); ++steps)
                consider_loop(best, steps, pace * steps, reach / steps);
        }
    }

    void consider_loop(Choice& best, unsigned steps, Span round_time, unsigned max_count) const {
        const auto& times = step_times(set_);
        const auto over =
            std::upper_bound(times.begin(), times.end(), (round_time - Span(0.5)) / steps);
        if (over == times.begin())
            return;
        Code round{ramp(*(over - 1), steps, down_, set_)};
        // Planning the wait is slow, and no use if the first ramp already strays.
        if (Position end = at_; !follow(round, end))
            return;
        append(round, plan_wait(round_time - Span(1) - duration_of(round),
                                request_.slack / (2 * max_count), set_));
        const Ticks period = duration_of(round) + Ticks{1};
        std::size_t count = 0;
        for (Position end = at_; count < max_count; ++count) {
            const Position next{end.step + steps, end.time + period};
            if (!is_in_window({next.step - 1, end.time + *(over - 1) * (steps - 1)}) ||
                !is_in_window(next))
                break;
            end = next;
        }
        while (count > 1 && !nests_evenly(count))
            --count;
        Code loop = in_rounds(round, count);
        if (Position end = at_; count > 1 && follow(loop, end) && is_in_window(end))
            offer(best, std::move(loop), end);
    }

    /// Where no ramp will do, the curve is either too slow or too fast.
    Choice step_or_jump() const {
        Position end{at_.step + 1, at_.time + Ticks{1}};
        const bool is_late = end.time > windows_[end.step].second;
        while (is_late && end.step < steps_ &&
               (end.time > windows_[end.step].second || end.time >= windows_[end.step + 1].first))
            ++end.step;
        const int level = request_.curve.first() + (down_ ? -1 : 1) * static_cast<int>(end.step);
        Code code{word({.op = Op::set_pwm, .value = static_cast<Level>(level)})};
        if (request_.is_relative && end.step > at_.step + 1)
            return {};
        if (request_.is_relative)
            code = {ramp(Ticks{1}, 1, down_, set_)};
        if (!is_late && end.step < steps_) {
            const auto& [earliest, latest] = windows_[end.step];
            append(code,
                   plan_wait((earliest + latest) / 2 - end.time, (latest - earliest) / 2, set_));
        }
        end.time = at_.time + duration_of(code);
        return {code, end};
    }

    const FadeRequest& request_;
    InstructionSet set_;
    bool down_;
    unsigned steps_;
    unsigned fewest_; ///< Steps in one ramp.
    unsigned max_;
    std::vector<std::pair<Span, Span>> windows_; ///< For each step, and for the end.
    Position at_;
};

} // namespace

double steps_too_fast(const Curve& curve, Span time) {
    double excess = 0;
    double before = 0;
    for (unsigned step = 1, steps = curve.steps(); step <= steps; ++step) {
        const double after = curve.time_of(step);
        excess += std::max(0.0, 1 - (after - std::exchange(before, after)) * time.count());
    }
    return excess;
}

Code plan_fade(const FadeRequest& request, InstructionSet set) {
    return Planner(request, set).plan();
}

} // namespace lp55::compiler
