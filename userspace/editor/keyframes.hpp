// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "compiler/syntax.hpp"

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace lp55::editor {

inline constexpr std::size_t max_keyframes = 200; ///< For each lamp.

/// How a lamp gets from the keyframe before to this one.
enum class Transition { step, linear, eased, eased_in, eased_out };

struct Keyframe {
    std::chrono::milliseconds time{};
    unsigned value = 0; ///< 0xRRGGBB for an RGB lamp, and otherwise a level.
    Transition transition = Transition::step;

    bool operator==(const Keyframe&) const = default;
};

/// A pattern as keyframes. Each lamp starts dark, or in a loop, at its last keyframe's value.
struct Drawing {
    /// One for each of Board::lamps(), in the order of time, and none later than `length`.
    std::vector<std::vector<Keyframe>> tracks;
    std::chrono::milliseconds length{};
    bool loops = false;

    bool operator==(const Drawing&) const = default;
};

/// The statements, in the pattern language, that play a drawing.
std::string write_keyframes(const Drawing& drawing, const Board& board);

/// Returns nothing if the statements do more than set and fade lamps at fixed times. A loop's first
/// iteration is taken to be like the others.
std::optional<Drawing> read_keyframes(const compiler::Block& statements, const Board& board);

} // namespace lp55::editor
