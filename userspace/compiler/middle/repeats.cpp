// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/repeats.hpp"

#include "compiler/middle/tables.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

using StepSpan = std::span<const Step>;

bool any_step(StepSpan steps, const auto& predicate) {
    return std::ranges::any_of(steps, [&](const Step& step) {
        return predicate(step) || any_step(step.body, predicate) ||
               any_step(step.otherwise, predicate);
    });
}

bool maps_inside(const Step& step) {
    const auto maps = [](const Step& each) { return !each.leds.empty() || !each.rows.empty(); };
    return !step.rows.empty() || any_step(step.body, maps) || any_step(step.otherwise, maps);
}

void forget_leds(Steps& steps) {
    for (Step& step : steps) {
        step.leds = {};
        forget_leds(step.body);
        forget_leds(step.otherwise);
    }
}

void hoist_mapping(Step& step) {
    LedMask only;
    const auto differs = [&](const Step& each) {
        if (only.empty())
            only = each.leds;
        const bool may_unmap = each.action == Action::glide || each.action == Action::wait_times ||
                               each.instruction.op == Op::mux_clr;
        return may_unmap || each.move || !each.rows.empty() ||
               (!each.leds.empty() && each.leds != only);
    };
    if (any_step(step.body, differs) || any_step(step.otherwise, differs) || only.empty())
        return;
    step.leds = only;
    forget_leds(step.body);
    forget_leds(step.otherwise);
}

/// `count` rounds of `length` steps.
struct Repeat {
    std::size_t first = 0;
    std::size_t length = 0;
    std::size_t count = 0;
    bool needs_table = false;
    int saving = 0;
};

class Roller {
public:
    explicit Roller(Rolling rolling) : rolling_(rolling) {}

    Steps roll_deeply(Steps steps) {
        for (Step& step : steps) {
            step.body = roll_deeply(std::move(step.body));
            step.otherwise = roll_deeply(std::move(step.otherwise));
            // An endless loop around one other loop needs no second branch.
            if (step.action == Action::rounds && step.count == 0 && step.body.size() == 1 &&
                step.body[0].action == Action::rounds && step.body[0].count > 0 &&
                goes_round_table(step.body[0])) {
                const auto lockstep = step.lockstep;
                step = Step(step.body[0]);
                if (lockstep)
                    step.lockstep = {lockstep->group, lockstep->iterations * step.count};
                step.count = 0;
            }
            if (step.rows.empty())
                hoist_mapping(step);
        }
        if (rolling_ == Rolling::none || steps.size() < 2)
            return steps;
        // The blinks of each LED must be a loop before a table can step from one LED to the next.
        Steps by_leds = rolling_ >= Rolling::with_tables ? roll_by_leds(steps) : steps;
        const bool differs = by_leds.size() != steps.size();
        steps = roll_fully(std::move(steps));
        if (differs)
            by_leds = roll_fully(std::move(by_leds));
        return differs && weight_of(by_leds) < weight_of(steps) ? by_leds : steps;
    }

private:
    int own_weight(const Step& step) const {
        if (step.action == Action::set_to_sum && step.value.constant != 0)
            return 2 + static_cast<int>(step.value.terms.size());
        if (step.action != Action::fade)
            return std::max(1, static_cast<int>(step.value.terms.size()));
        const bool needs_jumps = Span(step.time) < Span(step.curve.steps());
        if (!step.curve.is_straight() || needs_jumps)
            return 5;
        return rolling_ == Rolling::short_tables_first ? 4 : 2;
    }

    /// A guess at the words that steps take, good enough to choose between repeats.
    int weight_of(StepSpan steps) const {
        int total = 0;
        LedMask mapped;
        for (const Step& step : steps) {
            total += own_weight(step) + weight_of(step.body) + weight_of(step.otherwise) +
                     std::abs(step.move.value_or(0)) + static_cast<int>(step.rows.size()) +
                     (step.rows.empty() ? 0 : 2);
            if (!step.leds.empty() && std::exchange(mapped, step.leds) != step.leds)
                ++total;
        }
        return total;
    }

    Steps roll_by_leds(StepSpan steps) {
        Steps rolled;
        for (auto first = steps.begin(); first != steps.end();) {
            const auto last = std::find_if(first, steps.end(), [&](const Step& step) {
                return !step.leds.empty() && step.leds != first->leds;
            });
            roll({first, last}, rolled);
            first = last;
        }
        return rolled;
    }

    /// Loops can come several times in a row too.
    Steps roll_fully(Steps steps) {
        for (std::size_t before = steps.size() + 1; steps.size() < before;) {
            before = steps.size();
            Steps rolled;
            roll(steps, rolled);
            steps = std::move(rolled);
        }
        return steps;
    }

    /// Makes a loop of the best repeat, and goes on to either side of it.
    void roll(StepSpan steps, Steps& out) {
        const Repeat best = best_repeat(steps);
        if (best.saving <= 0) {
            out.insert(out.end(), steps.begin(), steps.end());
            return;
        }
        roll(steps.first(best.first), out);
        const StepSpan rounds = steps.subspan(best.first, best.length * best.count);
        out.push_back(loop_of(rounds, best));
        if (!best.needs_table) {
            out.back().body = roll_fully(std::move(out.back().body));
            hoist_mapping(out.back());
        }
        // The last wait may have been a longer one.
        if (Step rest = rounds.back(); (rest.time -= rounds[best.length - 1].time) > Duration())
            out.push_back(std::move(rest));
        roll(steps.subspan(best.first + rounds.size()), out);
    }

    static Step loop_of(StepSpan rounds, const Repeat& repeat) {
        if (repeat.needs_table)
            return table_loop(rounds, repeat.count);
        const StepSpan body = rounds.first(repeat.length);
        return {.action = Action::rounds,
                .place = body.front().place,
                .count = repeat.count,
                .body = {body.begin(), body.end()}};
    }

    /// Numbers the steps by all but their LEDs. There are none if the code could never fit.
    static std::vector<std::size_t> shapes_of(StepSpan steps) {
        constexpr std::size_t hopeless_shapes = 300;
        const auto leaves = [](const Step& step) { return step.action == Action::leave; };
        Steps known;
        std::vector<std::size_t> shapes;
        for (Step step : steps) {
            step.leds = step.leds.empty() ? LedMask() : LedMask::all();
            // A loop that is left early would keep its count for the next time.
            const auto found =
                any_step({&step, 1}, leaves) ? known.end() : std::ranges::find(known, step);
            shapes.push_back(static_cast<std::size_t>(found - known.begin()));
            if (found == known.end())
                known.push_back(std::move(step));
            if (known.size() > hopeless_shapes)
                return {};
        }
        return shapes;
    }

    Repeat best_repeat(StepSpan steps) {
        constexpr std::size_t longest_round = 400;
        constexpr std::size_t max_work = 30'000'000;
        Repeat best;
        if (steps.size() < 2 ||
            (work_ += steps.size() * std::min(steps.size(), longest_round)) > max_work)
            return best;
        const auto shapes = shapes_of(steps);
        for (const bool needs_table : {false, true}) {
            if (needs_table && rolling_ < Rolling::with_tables)
                break;
            const auto alike = [&](std::size_t i, std::size_t j) {
                return shapes[i] == shapes[j] && (needs_table || steps[i].leds == steps[j].leds);
            };
            // The first step and the length of the shortest repeat that ends at each step.
            std::map<std::size_t, std::pair<std::size_t, std::size_t>> runs_by_end;
            for (std::size_t length = 1; length <= std::min(longest_round, shapes.size() / 2);
                 ++length)
                for (std::size_t first = 0, end = length; end < shapes.size();
                     first = ++end - length) {
                    while (end < shapes.size() && alike(end - length, end))
                        ++end;
                    if (end + 1 < first + 2 * length)
                        continue;
                    // Several rounds of a shorter repeat are no better.
                    const auto [shorter, is_new] = runs_by_end.try_emplace(end, first, length);
                    if (is_new || shorter->second.first > first ||
                        length % shorter->second.second != 0)
                        consider(steps, {first, length, 0, needs_table}, end, best);
                }
        }
        return best;
    }

    bool is_better(const Repeat& one, const Repeat& other) const {
        if (rolling_ == Rolling::short_tables_first && one.saving > 0 && other.saving > 0 &&
            one.length != other.length)
            return one.length < other.length;
        return one.saving > other.saving;
    }

    void consider(StepSpan steps, Repeat repeat, std::size_t end, Repeat& best) const {
        const std::size_t length = repeat.length;
        if (end < steps.size() && steps[end].action == Action::wait &&
            steps[end - length].action == Action::wait &&
            steps[end].time > steps[end - length].time)
            ++end;
        repeat.count = (end - repeat.first) / length;
        const std::size_t size = repeat.count * length;
        for (const std::size_t first : {repeat.first, end - size}) {
            const StepSpan rounds = steps.subspan(repeat.first = first, size);
            if (repeat.count < 2 ||
                (repeat.needs_table &&
                 (std::ranges::any_of(rounds.first(length), maps_inside) ||
                  std::ranges::all_of(rounds.first(length), &LedMask::empty, &Step::leds))))
                return;
            const Step loop = loop_of(rounds, repeat);
            repeat.saving = weight_of(rounds) - weight_of({&loop, 1}) -
                            (rounds.back().time != rounds[length - 1].time ? 1 : 0);
            if (is_better(repeat, best))
                best = repeat;
            if (first + size == end || rolling_ == Rolling::short_tables_first)
                return;
        }
    }

    Rolling rolling_;
    std::size_t work_ = 0;
};

} // namespace

Steps roll_repeats(Steps steps, Rolling rolling) {
    return Roller(rolling).roll_deeply(std::move(steps));
}

} // namespace lp55::compiler
