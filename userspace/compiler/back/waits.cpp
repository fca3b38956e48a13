// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/back/timing.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace lp55::compiler {
namespace {

constexpr Ticks::rep longest_count(InstructionSet set) {
    return set == InstructionSet::basic ? 63 : 31;
}

/// One wait, inside loops with these counts, the outermost last.
struct NestedWait {
    Ticks step{};
    std::array<std::uint8_t, 8> counts{}; ///< Zeros follow. No duration needs as many.
    Ticks total{};
};

Span longest(int depth, InstructionSet set) {
    return depth == 0 ? Span(step_times(set).back())
                      : (longest(depth - 1, set) + Span(1)) * max_rounds;
}

/// The nest of this depth that comes nearest to `time` without being over `slack` longer.
NestedWait nearest_nest(Span time, Span slack, int depth, InstructionSet set) {
    NestedWait best;
    if (depth == 0) {
        const auto& steps = step_times(set);
        const auto over = std::upper_bound(steps.begin(), steps.end(), time);
        if (over != steps.begin())
            best.step = best.total = *(over - 1);
        if (over != steps.end() && *over - time <= std::min(slack, time - best.total))
            best.step = best.total = *over;
        return best;
    }
    const auto fewest = static_cast<std::size_t>(time / (longest(depth - 1, set) + Span(1)));
    for (std::size_t count = std::clamp<std::size_t>(fewest, 2, max_rounds); count <= max_rounds;
         ++count) {
        const auto times = static_cast<double>(count);
        // Whatever is inside, the total is a multiple of the count.
        if (depth > 1 && best.total > Ticks::zero() &&
            abs(Span(std::round(time.count() / times) * times) - time) >= abs(best.total - time))
            continue;
        NestedWait nest = nearest_nest(time / times - Span(1), slack / times, depth - 1, set);
        if (nest.step == Ticks::zero())
            break;
        nest.counts.at(static_cast<std::size_t>(depth - 1)) = static_cast<std::uint8_t>(count);
        nest.total = (nest.total + Ticks{1}) * static_cast<Ticks::rep>(count);
        if (abs(nest.total - time) < abs(best.total - time))
            best = nest;
        // Deep nests have many choices, and one that is this near is good enough.
        if (depth > 1 && abs(best.total - time) <= slack / 16)
            break;
    }
    return best;
}

} // namespace

const std::vector<Ticks>& step_times(InstructionSet set) {
    const auto list = [](InstructionSet each) {
        std::set<Ticks> times;
        for (Ticks::rep count = 1; count <= longest_count(each); ++count)
            times.insert({Ticks{count}, long_step * count});
        return std::vector(times.begin(), times.end());
    };
    static const std::array both{list(InstructionSet::full), list(InstructionSet::basic)};
    return both.at(static_cast<std::size_t>(set));
}

IrNode ramp(Ticks step, unsigned steps, bool down, InstructionSet set) {
    const bool prescale = step.count() > longest_count(set);
    return word({.op = steps == 0 ? Op::wait : Op::ramp,
                 .value = static_cast<std::uint8_t>(steps),
                 .step_time = static_cast<std::uint8_t>(prescale ? step / long_step : step.count()),
                 .prescale = prescale,
                 .down = down});
}

Code plan_wait(Span time, Span slack, InstructionSet set) {
    slack = std::max(slack, Span(0.5));
    Code code;
    while (time > slack) {
        int depth = 0;
        while (time > longest(depth, set) + std::max<Span>(slack, Ticks{longest_count(set)}))
            ++depth;
        const NestedWait nest = nearest_nest(time, slack, depth, set);
        Code part{ramp(nest.step, 0, false, set)};
        for (const std::size_t count : nest.counts)
            if (count > 0)
                part = in_rounds(part, count);
        append(code, part);
        time -= nest.total;
    }
    return code;
}

Code plan_idle_ramp(Span time, Span slack, bool down, InstructionSet set) {
    Code best = plan_wait(time, slack, set);
    if (words_in(best) <= 1)
        return best;
    slack = std::max(slack, Span(0.5));
    const auto& steps = step_times(set);
    const Span longest_ramp = steps.back() * most_ramp_steps(set);
    auto rounds = static_cast<std::size_t>(std::ceil((time - slack) / longest_ramp));
    while (!nests_evenly(rounds))
        ++rounds;
    const Span round = time / static_cast<double>(rounds) - Span(rounds > 1 ? 1 : 0);
    // Long steps come first, since they are quicker to simulate.
    IrNode nearest = ramp(Ticks{1}, fewest_ramp_steps(set), down, set);
    const auto error = [&](const IrNode& node) { return abs(duration_of({node}) - round); };
    for (auto step = steps.rbegin(); step != steps.rend() && error(nearest) > Span(0.5); ++step) {
        const auto count = static_cast<unsigned>(std::clamp<double>(
            std::round(round / *step), fewest_ramp_steps(set), most_ramp_steps(set)));
        if (abs(*step * count - round) < error(nearest))
            nearest = ramp(*step, count, down, set);
    }
    Code code = in_rounds({nearest}, rounds);
    if (duration_of(code) > time + slack && nearest.instruction.value > fewest_ramp_steps(set)) {
        --nearest.instruction.value;
        code = in_rounds({nearest}, rounds);
    }
    if (duration_of(code) > time + slack)
        return best;
    code.front().only_waits = rounds == 1;
    append(code, plan_wait(time - duration_of(code), slack, set));
    return words_in(code) < words_in(best) ? code : best;
}

bool prolong_ramp(Code& code, Span time, Span slack, InstructionSet set) {
    if (code.empty() || code.back().instruction.op != Op::ramp)
        return false;
    Instruction& last = code.back().instruction;
    const Ticks step = step_duration(last.step_time, last.prescale);
    const double more = std::round(time / step);
    if (last.value + more > most_ramp_steps(set) || abs(step * more - time) > slack)
        return false;
    last.value = static_cast<std::uint8_t>(last.value + more);
    return true;
}

} // namespace lp55::compiler
