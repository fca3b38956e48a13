// SPDX-License-Identifier: GPL-2.0-only
#include "sim/simulate.hpp"

#include "sim/cycle.hpp"

#include <algorithm>

namespace lp55 {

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
    // An idle engine, such as "9d80 0000", executes in every tick. Once it is proven to change
    // nothing more, it can be left out. That is only worth a short search.
    constexpr std::int64_t short_search = 100'000;
    auto groups =
        find_groups(scenario, static_cast<std::size_t>(std::min(length.count(), short_search)));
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
    run.run_until(length, sampler);
    sampler.finish(length);
}

MachineState state_at(const Scenario& scenario, Ticks time) {
    MachineState state;
    state.d = scenario.variable_d;
    Observer nobody;
    for (const auto& group :
         find_groups(scenario, std::min(default_budget, static_cast<std::size_t>(time.count())))) {
        const Cycle& cycle = group.cycle;
        Run run = group.start(scenario);
        run.run_until(std::min(time, cycle.from), nobody);
        if (cycle.kind == Cycle::Kind::repeats)
            run.skip((time - run.now()) / cycle.period * cycle.period);
        if (cycle.kind != Cycle::Kind::rests)
            run.run_until(time, nobody);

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
    struct Tracer final : Observer {
        std::function<void(Engine, Address)> report;
        void executing(Engine engine, Address address) override { report(engine, address); }
    };
    Run run(scenario, scenario.layout.image.engines());
    Tracer tracer;
    tracer.report = [&](Engine engine, Address address) { executed(run.now(), engine, address); };
    run.run_until(length, tracer);
}

} // namespace lp55
