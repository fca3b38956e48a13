// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "editor/playback.hpp"
#include "report/json.hpp"
#include "report/simulation.hpp"

#include <memory>

namespace lp55::editor {

/// Runs a simulation far enough to show all that it does, if its checker got that far.
std::shared_ptr<const Playback> make_playback(Simulation& simulation);

/// The board's lamps, each with its LEDs and their colours.
Json lamps_json(const Board& board);

/// What the page shows of a program apart from its light: its length, lamps and memory map.
Json program_json(Simulation& simulation, const Playback& playback);

/// Frames as columns: the lowest and highest level of each LED that is lit, each lamp's colour, and
/// each engine's address and activity.
Json frames_json(const Playback& playback, Ticks from, Ticks step, std::size_t count);

} // namespace lp55::editor
