// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/instruction.hpp"
#include "isa/led.hpp"
#include "program/image.hpp"

#include <set>

namespace lp55 {

/// What can be told about one engine's program without running it. Both ways of every condition
/// are taken, so this is never less than what really happens.
struct Flow {
    std::set<Address> code;       ///< The words that can be executed.
    std::set<Address> named_rows; ///< The operands of its table instructions.
    std::set<Address> rows;       ///< Those, and the rows that it can step on to from them.
    bool inherits_table = false;  ///< Steps through a table before choosing one, as 9d80 does.
    /// Where it first steps through a table, if it can do so before it has set both bounds.
    std::optional<Address> unbounded_step;
    bool changes_levels = false;
    LedMask own_leds; ///< What mux_sel and `rows` can map.
};

Flow follow(const Image& image, Address start);

/// Where a branch or a conditional jump at `address` goes, in a program that starts at `start`.
std::optional<Address> jump_target(const Image& image, Address address, Address start);

/// Whether it depends on the value that the host sets.
constexpr bool reads_d(const Instruction& instruction) {
    return instruction.x == Variable::d || instruction.y == Variable::d;
}

/// A row of a mux table has no bits but those of the LEDs and the GPO.
constexpr bool could_be_row(Word word) {
    return (word & 0x7e00) == 0;
}

} // namespace lp55
