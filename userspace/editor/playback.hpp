// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "preview/bins.hpp"
#include "sim/run.hpp"

#include <optional>
#include <vector>

namespace lp55::editor {

enum class EngineActivity { unused, running, waiting, ended };

/// What happened in one stretch of time. The engines are as they were in its first tick.
struct Frame {
    Bin light;
    PerEngine<std::optional<Address>> executing;
    PerEngine<EngineActivity> activity;
};

/// A simulation that can be entered at any time. It keeps a copy of the machine every few thousand
/// steps, so the cost of a frame does not depend on how late it is.
class Playback {
public:
    static constexpr std::size_t max_steps = 6'000'000;

    /// Runs the scenario to `length`, or for max_steps if that comes first.
    Playback(Scenario scenario, Board board, Ticks length);
    Playback(const Playback&) = delete;
    Playback& operator=(const Playback&) = delete;

    const Board& board() const { return board_; }
    Ticks length() const { return length_; }

    /// `count` frames of `step` each. They may go past length(), but Error is thrown if they take
    /// twice max_steps. It can be called from several threads at once.
    std::vector<Frame> frames(Ticks from, Ticks step, std::size_t count) const;

private:
    struct Checkpoint {
        Run run;
        PerEngine<std::optional<Address>> executing;
    };

    Scenario scenario_;
    Board board_;
    Ticks length_;
    std::vector<Checkpoint> checkpoints_;
};

} // namespace lp55::editor
