// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/lockstep.hpp"
#include "compiler/syntax.hpp"
#include "isa/instruction.hpp"

namespace lp55::compiler {

inline constexpr std::size_t max_rounds = 64; ///< Of one branch instruction.

struct IrNode;
using Code = std::vector<IrNode>;

/// One engine's code before it has addresses, rows or registers.
struct IrNode {
    enum class Shape {
        word,   ///< instruction, with `target`, `x` and `y` for its variables
        map,    ///< leds
        table,  ///< rows, with the pointer at `entry`. That row is mapped, unless `is_quiet`.
        leave,  ///< Jumps to what follows the innermost loop.
        test,   ///< The comparison of x and y.
        rounds, ///< body, `count` times or for ever if that is 0; the first from `entry` on
        branch, ///< body if `tests` hold, and `otherwise` if not
        loop,   ///< body, for as long as `tests` hold
    };
    Shape shape;
    Place place;
    Instruction instruction = {};
    Slot target = {};
    Slot x = {};
    Slot y = {};
    Comparison comparison = {};
    bool ends_alternative = false; ///< The condition holds if this test and those before it do.
    bool is_quiet = false;
    bool only_waits = false; ///< It is a ramp that cannot move its LEDs.
    LedMask leds = {};
    std::vector<LedMask> rows = {};
    std::size_t count = 0;
    std::size_t entry = 0;
    std::optional<Lockstep> lockstep = {};
    Code tests = {}; ///< With the words that work out their variables.
    Code body = {};
    Code otherwise = {};

    bool operator==(const IrNode&) const = default;
};

using Shape = IrNode::Shape;

inline IrNode word(const Instruction& instruction, Place place = {}) {
    return {Shape::word, place, instruction};
}

/// The instructions that set up a table.
inline std::size_t table_words(const IrNode& table) {
    return table.entry > 0 || table.is_quiet ? 3 : 2;
}

void append(Code& code, const Code& more);
/// Gives every piece this place.
Code placed(Code code, Place place);

/// Any number of rounds, in nested loops if need be.
Code in_rounds(const Code& body, std::size_t count, Place place = {});
/// Whether in_rounds() needs only one copy of the body.
bool nests_evenly(std::size_t count);

/// Counts words, with the rows of tables, but not those of maps, which may be shared.
std::size_t words_in(const Code& code);
/// Returns the time that instructions and counted loops take.
Ticks duration_of(const Code& code);

/// Whether it can leave the loop around it.
bool leaves(const Code& code);

/// Lets pieces that come twice stand once, where a jump into a loop can arrange that.
Code share_code(Code code);

} // namespace lp55::compiler
