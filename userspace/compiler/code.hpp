// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/syntax.hpp"
#include "isa/instruction.hpp"

namespace lp55::compiler {

/// Time in ticks, with the fractions that a source can ask for.
using Span = std::chrono::duration<double, Ticks::period>;

inline constexpr std::size_t most_rounds = 64; ///< Of one branch instruction.

struct Piece;
using Code = std::vector<Piece>;

/// One engine's code before it has addresses, rows or registers.
struct Piece {
    enum class Shape {
        word,     ///< instruction, with `target`, `x` and `y` for its variables
        map,      ///< leds
        table,    ///< rows: three words, after which map_next gives them in turn
        map_next, ///< One word.
        rounds,   ///< body, `count` times or for ever if that is 0; the first from `entry` on
        branch,   ///< body if the comparison of x and y holds, and `otherwise` if not
        loop,     ///< `otherwise` works out x and y; then body, for as long as it holds
    };
    Shape shape;
    Place place;
    Instruction instruction = {};
    Slot target = {};
    Slot x = {};
    Slot y = {};
    Comparison comparison = {};
    LedMask leds = {};
    std::vector<LedMask> rows = {};
    std::size_t count = 0;
    std::size_t entry = 0;
    Code body = {};
    Code otherwise = {};

    bool operator==(const Piece&) const = default;
};

using Shape = Piece::Shape;

inline Piece word(const Instruction& instruction, Place place = {}) {
    return {Shape::word, place, instruction};
}

void append(Code& code, const Code& more);
/// Gives every piece this place.
Code placed(Code code, Place place);

/// Any number of rounds, in nested loops if need be.
Code in_rounds(const Code& body, std::size_t count, Place place = {});
/// Whether in_rounds() needs only one copy of the body.
bool nests_evenly(std::size_t count);

/// With the rows of tables, but not those of maps, which may be shared.
std::size_t words_in(const Code& code);
/// Of words and rounds alone.
Ticks duration_of(const Code& code);

/// Lets pieces that come twice stand once, where a jump into a loop can arrange that.
Code share_code(Code code);

} // namespace lp55::compiler
