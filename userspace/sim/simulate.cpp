// SPDX-License-Identifier: GPL-2.0-only
#include "sim/simulate.hpp"

#include "sim/cycle.hpp"

#include <algorithm>

namespace lp55 {
namespace {

void run_until(Run& run, Ticks end, Observer& observer, const Progress& progress) {
    for (std::uint64_t steps = 1; run.now() < end; ++steps) {
        run.step(observer, end);
        if (steps % steps_between_reports == 0 && progress)
            progress(run.now(), steps);
    }
}

/// A step takes a tick or more, so a search of more steps than that would look past `length`.
std::size_t budget_for(Ticks length, std::size_t most) {
    return static_cast<std::size_t>(std::min(length.count(), static_cast<Ticks::rep>(most)));
}

} // namespace

void Sampler::begin() {
    if (!last_)
        sink_.add({Ticks::zero(), last_.emplace()});
}

void Sampler::outputs_changed() {
    if (machine_.now() > Ticks::zero())
        begin();
    if (last_ != machine_.levels())
        sink_.add({machine_.now(), last_.emplace(machine_.levels())});
}

void Sampler::finish(Ticks length) {
    begin();
    sink_.finish(length);
}

void simulate(const Scenario& scenario, Ticks length, SampleSink& sink) {
    simulate(scenario, length, sink, {});
}

void simulate(const Scenario& scenario, Ticks length, SampleSink& sink, const Progress& progress) {
    // An idle engine, such as "9d80 0000", executes in every tick. Once it is proven to change
    // nothing more, it can be left out. That is only worth a short search.
    constexpr std::size_t short_search = 100'000;
    auto groups =
        proven_groups(scenario, budget_for(length, short_search)).value_or(std::vector<Group>());
    std::erase_if(groups,
                  [&](const Group& group) { return group.steady_from.value_or(length) >= length; });
    std::ranges::sort(groups, {}, &Group::steady_from);

    Run run(scenario, scenario.layout.image.engines());
    Sampler sampler(run.machine(), sink);
    for (const auto& group : groups) {
        run.run_until(group.steady_from.value() + Ticks{1}, sampler);
        for (const Engine engine : group.engines)
            run.hold(engine);
    }
    run_until(run, length, sampler, progress);
    sampler.finish(length);
}

MachineState state_at(const Scenario& scenario, Ticks time) {
    return state_at(scenario, time, {});
}

MachineState state_at(const Scenario& scenario, Ticks time, const Progress& progress) {
    Observer nobody;
    const auto groups = proven_groups(scenario, budget_for(time, default_budget));
    if (!groups) {
        Run run(scenario, scenario.layout.image.engines());
        run_until(run, time, nobody, progress);
        return run.machine().state();
    }

    MachineState state;
    state.d = scenario.variable_d;
    for (const auto& group : *groups) {
        const Cycle& cycle = group.cycle;
        Run run = group.start(scenario);
        run.run_until(std::min(time, cycle.from), nobody);
        if (cycle.kind == Cycle::Kind::repeats) {
            run.skip((time - run.now()) / cycle.period * cycle.period);
            run.run_until(time, nobody);
        }

        // What a group does not touch is zero in it.
        const MachineState& part = run.machine().state();
        for (const Engine engine : group.engines)
            state.engines[engine] = part.engines[engine];
        for (const Led led : all_leds)
            state.levels[led] |= part.levels[led];
        state.gpo |= part.gpo;
        state.c |= part.c;
    }
    return state;
}

void trace_instructions(const Scenario& scenario, Ticks length,
                        const std::function<void(Ticks, Engine, Address)>& executed) {
    trace_instructions(scenario, length, executed, {});
}

void trace_instructions(const Scenario& scenario, Ticks length,
                        const std::function<void(Ticks, Engine, Address)>& executed,
                        const Progress& progress) {
    struct Tracer final : Observer {
        std::function<void(Engine, Address)> report;
        void executing(Engine engine, Address address) override { report(engine, address); }
    };
    Run run(scenario, scenario.layout.image.engines());
    Tracer tracer;
    tracer.report = [&](Engine engine, Address address) { executed(run.now(), engine, address); };
    run_until(run, length, tracer, progress);
}

} // namespace lp55
