// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/lockstep.hpp"
#include "compiler/syntax.hpp"
#include "isa/instruction.hpp"

namespace lp55::compiler {

struct Step;
using Steps = std::vector<Step>;

/// Something that one engine does, with the time that the source asks for. The back end chooses
/// the instructions. Members that an action does not have are empty.
struct Step {
    enum class Action {
        set,        ///< leds, curve.to
        fade,       ///< leds, curve, time, is_relative
        wait,       ///< time
        set_to_sum, ///< leds, value
        glide,      ///< leds, by `value` levels in the direction of `curve`, within `time`
        wait_times, ///< time, value, range
        assign,     ///< variable, value
        word,       ///< instruction
        leave,
        rounds, ///< body, `count` times or for ever if that is 0; with `rows`, through that table
        branch, ///< condition, body, otherwise
        loop,   ///< condition, body
    };
    Action action = Action::wait;
    Place place = {};
    /// The LEDs to map first. In a loop through a table, there is a number of rows to move instead.
    LedMask leds = {};
    std::optional<int> move = {};
    Curve curve = {};
    bool is_relative = false; ///< The LEDs may be anywhere on the curve, which ends at 0 or 255.
    Duration time = {};
    Slot variable = {};
    Sum value = {};
    Range range = {};
    Instruction instruction = {};
    Condition condition = {};
    std::size_t count = 0;
    std::optional<Lockstep> lockstep = {};
    std::vector<LedMask> rows = {};
    Steps body = {};
    Steps otherwise = {};

    bool operator==(const Step&) const = default;
};

using Action = Step::Action;

inline Step word_step(const Instruction& instruction, Place place) {
    return {.action = Action::word, .place = place, .instruction = instruction};
}

} // namespace lp55::compiler
