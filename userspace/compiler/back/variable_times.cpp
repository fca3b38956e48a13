// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/back/variable_times.hpp"

#include "base/problem.hpp"
#include "compiler/back/arithmetic.hpp"
#include "compiler/back/timing.hpp"

#include <cmath>
#include <utility>

namespace lp55::compiler {
namespace {

constexpr auto full_set = InstructionSet::full;
constexpr Level longest_step_time = 31;

void ramp_by(ArithmeticEmitter& emitter, Ticks step, Slot steps, bool down,
             std::optional<Slot>& step_time) {
    const Instruction timed = ramp(step, 1, down, full_set).instruction;
    if (!step_time)
        step_time = emitter.evaluate({timed.step_time, {}});
    emitter.ramp(*step_time, timed.prescale, steps, down);
}

Sum sum_of(Slot variable) {
    return {0, {{variable}}};
}

IrNode conditional(Shape shape, Slot value, Level least, Code body, Slots& slots) {
    ArithmeticEmitter emitter(slots);
    emitter.test({{Test{sum_of(value), Comparison::at_least, {least, {}}}}});
    return {.shape = shape, .place = {}, .tests = std::move(emitter.code), .body = std::move(body)};
}

} // namespace

VariableTimes::Glide VariableTimes::glide(const Step& step, Span slack) const {
    const auto& times = step_times(full_set);
    const auto over = std::ranges::upper_bound(times, (step.time + slack) / 255, std::less<Span>());
    if (over == times.begin())
        throw CompileError(step.place.text,
                           {Diag::unknown_fade_level,
                            "this fade is too short: its start or end level is known only at "
                            "run time, so it must last at least 125ms"});
    const bool down = step.curve.to < step.curve.from;
    ArithmeticEmitter emitter(slots);
    const Slot steps = emitter.evaluate(step.value);
    std::optional<Slot> step_time;
    ramp_by(emitter, *(over - 1), steps, down, step_time);
    emitter.code.push_back(word({.op = Op::mux_clr}));
    // Loading it again costs a word, but spares a register.
    if (steps != Slot::host_d)
        step_time.reset();
    ramp_by(emitter, *(over - 1), emitter.evaluate({255, {{steps, true}}}), down, step_time);
    const auto others = static_cast<Ticks::rep>(emitter.code.size() - 2);
    return {std::move(emitter.code), *(over - 1) * 255 + Ticks{others}};
}

Code VariableTimes::ramp_as_wait(const Step& step, bool down) const {
    const Span unit = step.time;
    const auto is_near = [&](Span time) { return abs(time - unit) <= unit * tolerance * 0.7; };
    ArithmeticEmitter emitter(slots);
    const Slot value = emitter.evaluate(step.value);
    Code code = std::exchange(emitter.code, {});
    // The value is the number of steps, or else the time of one.
    if (const auto exact = std::ranges::find_if(step_times(full_set), is_near);
        exact != step_times(full_set).end()) {
        std::optional<Slot> step_time;
        ramp_by(emitter, *exact, value, down, step_time);
    } else if (step.range.high <= longest_step_time) {
        const bool prescale = unit > Span(255);
        const Ticks scale = step_duration(1, prescale);
        const double steps = std::round(unit / scale);
        if (steps <= 255 && is_near(scale * steps))
            emitter.ramp(value, prescale, emitter.evaluate({static_cast<Level>(steps), {}}), down);
    }
    if (emitter.code.empty())
        return {};
    // A ramp of no steps is a wait of one.
    if (step.range.low == 0)
        emitter.code = {conditional(Shape::branch, value, 1, emitter.code, slots)};
    append(code, emitter.code);
    return code;
}

Code VariableTimes::counted_wait(const Step& step) const {
    constexpr Span round_overhead{4}; // Two words for the test, the subtraction, and the branch.
    constexpr Level longest_stride = longest_step_time + 1;
    const Span unit = step.time;
    // A round takes whole ticks, so it may have to stand for several units.
    Level stride = 1;
    const auto is_exact_enough = [&](Span round) {
        return round > round_overhead &&
               abs(Span(std::round(round.count())) - round) <= round * tolerance * 0.7;
    };
    while (stride < longest_stride && !is_exact_enough(unit * stride))
        ++stride;

    ArithmeticEmitter emitter(slots);
    const Slot left = slots.make();
    emitter.store(left, step.value);
    Code code = std::exchange(emitter.code, {});
    const auto count_down = [&](Level by) {
        emitter.store(left, {static_cast<Level>(-by), {{left}}});
        append(emitter.code,
               plan_wait(unit * by - round_overhead, unit * by * tolerance * 0.7, full_set));
        code.push_back(conditional(Shape::loop, left, by, std::exchange(emitter.code, {}), slots));
    };
    count_down(stride);
    if (stride > 1 && unit >= round_overhead) {
        count_down(1);
    } else if (stride > 1) {
        // The test alone would take longer than a unit, so what is left is a wait's step time.
        const Slot no_steps = emitter.evaluate({});
        for (auto ticks = std::lround(unit.count()); ticks > 0; --ticks)
            emitter.ramp(left, false, no_steps, false);
        code.push_back(conditional(Shape::branch, left, 1, emitter.code, slots));
    }
    return code;
}

} // namespace lp55::compiler
