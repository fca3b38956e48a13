// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sim/run.hpp"
#include "sim/trace.hpp"

#include <cstdint>
#include <functional>

namespace lp55 {

/// Hears how far a long simulation has got, and may throw to stop it.
using Progress = std::function<void(Ticks now, std::uint64_t steps)>;
inline constexpr std::uint64_t steps_between_reports = 65536;

/// Gives `sink` a sample at time zero and at each change before `length`, and finishes it. It
/// needs constant memory.
void simulate(const Scenario& scenario, Ticks length, SampleSink& sink);
void simulate(const Scenario& scenario, Ticks length, SampleSink& sink, const Progress& progress);

/// The state after `time` has passed. It skips whole periods, so how long that is hardly matters.
/// Triggers that no engine can take may be missing from it.
MachineState state_at(const Scenario& scenario, Ticks time);
MachineState state_at(const Scenario& scenario, Ticks time, const Progress& progress);

/// Calls `executed` for each instruction that begins before `length`.
void trace_instructions(const Scenario& scenario, Ticks length,
                        const std::function<void(Ticks, Engine, Address)>& executed);
void trace_instructions(const Scenario& scenario, Ticks length,
                        const std::function<void(Ticks, Engine, Address)>& executed,
                        const Progress& progress);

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
