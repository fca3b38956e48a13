// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sim/run.hpp"
#include "sim/trace.hpp"

#include <functional>

namespace lp55 {

/// Gives `sink` a sample at time zero and at each change before `length`, and finishes it. It
/// needs constant memory.
void simulate(const Scenario& scenario, Ticks length, SampleSink& sink);

/// The state after `time` has passed. It skips whole periods, so how long that is hardly matters.
/// Triggers that no engine can take may be missing from it.
MachineState state_at(const Scenario& scenario, Ticks time);

/// Calls `executed` for each instruction that begins before `length`.
void trace_instructions(const Scenario& scenario, Ticks length,
                        const std::function<void(Ticks, Engine, Address)>& executed);

/// Turns a machine's changes into samples.
class Sampler final : public Observer {
public:
    Sampler(const Machine& machine, SampleSink& sink) : machine_(machine), sink_(sink) {}

    void outputs_changed() override;
    void finish(Ticks length);

private:
    void begin();

    const Machine& machine_;
    SampleSink& sink_;
    std::optional<Levels> last_;
};

} // namespace lp55
