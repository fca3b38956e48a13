// SPDX-License-Identifier: GPL-2.0-only
#include "editor/playback.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"

#include <algorithm>

namespace lp55::editor {
namespace {

constexpr std::size_t steps_between_checkpoints = 8192;

/// Follows the engines, and passes changes of light on once it has a binner.
struct Follower final : Observer {
    Follower(const Machine& its_machine, PerEngine<std::optional<Address>>& its_addresses)
        : machine(its_machine), addresses(its_addresses) {}

    void executing(Engine engine, Address address) override { addresses[engine] = address; }
    void outputs_changed() override {
        if (binner != nullptr)
            binner->add({machine.now() - origin, machine.levels()});
    }

    const Machine& machine;
    PerEngine<std::optional<Address>>& addresses;
    Binner* binner = nullptr;
    Ticks origin{};
};

EngineActivity activity_of(const EngineState& engine) {
    if (engine.mode != Mode::run)
        return EngineActivity::unused;
    if (engine.busy)
        return engine.missing_triggers() != 0 ? EngineActivity::waiting : EngineActivity::running;
    return engine.exec == Exec::hold ? EngineActivity::ended : EngineActivity::running;
}

} // namespace

Playback::Playback(Scenario scenario, Board board, Ticks length)
    : scenario_(std::move(scenario)), board_(std::move(board)) {
    Checkpoint now{Run(scenario_, scenario_.layout.image.engines()), {}};
    Follower follower(now.run.machine(), now.executing);
    checkpoints_.push_back(now);
    for (std::size_t steps = 1; now.run.now() < length && steps <= max_steps; ++steps) {
        now.run.step(follower, length);
        if (steps % steps_between_checkpoints == 0)
            checkpoints_.push_back(now);
    }
    length_ = now.run.now();
}

std::vector<Frame> Playback::frames(Ticks from, Ticks step, std::size_t count) const {
    Checkpoint now = *std::prev(std::ranges::upper_bound(
        checkpoints_, from, {}, [](const Checkpoint& each) { return each.run.now(); }));
    Follower follower(now.run.machine(), now.executing);
    std::size_t steps = 0;
    const auto run_until = [&](Ticks end) {
        for (; now.run.now() < end; now.run.step(follower, end))
            if (++steps > 2 * max_steps)
                throw Error(
                    {Diag::too_many_steps, "this much time takes too long to simulate", "zoom in"});
    };
    run_until(from);

    std::vector<Frame> frames(count);
    auto next = frames.begin();
    Binner binner(step * static_cast<Ticks::rep>(count), count,
                  [&](const Bin& bin) { next++->light = bin; });
    follower.binner = &binner;
    follower.origin = from;
    follower.outputs_changed();
    for (Frame& frame : frames) {
        const Ticks start = now.run.now();
        run_until(start + Ticks{1});
        frame.executing = now.executing;
        for (const Engine engine : all_engines)
            frame.activity[engine] = activity_of(now.run.machine().engine(engine));
        run_until(start + step);
    }
    binner.finish();
    return frames;
}

} // namespace lp55::editor
