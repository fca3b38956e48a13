// SPDX-License-Identifier: GPL-2.0-only
// What the front end makes of a source. Names, parts and chases are already expanded.
#pragma once

#include "base/clock.hpp"
#include "base/diagnostic.hpp"
#include "compiler/curve.hpp"
#include "isa/ticks.hpp"

#include <optional>
#include <set>
#include <string_view>
#include <vector>

namespace lp55::compiler {

/// What is wrong with a source, or what the chip cannot do.
using CompileError = TextError;

/// Time in ticks, with the fractions that a source can ask for.
using Span = std::chrono::duration<double, Ticks::period>;

inline constexpr Duration longest_statement = std::chrono::hours(24);

/// A variable of the source, or one that the compiler has made.
enum class Slot : unsigned {
    host_d,
    decision = ~0U, ///< Register C, in which one engine tells the others which way it goes.
};

/// The bounds of a level or a value that is known only at run time.
struct Range {
    Level low = 0;
    Level high = 255;

    bool is_exact() const { return low == high; }
    Range operator|(Range other) const {
        return {low < other.low ? low : other.low, high > other.high ? high : other.high};
    }
    bool operator==(const Range&) const = default;
};

/// A constant, plus or minus some variables, modulo 256.
struct Sum {
    struct Term {
        Slot variable;
        bool is_subtracted = false;
        bool operator==(const Term&) const = default;
    };
    std::uint8_t constant = 0;
    std::vector<Term> terms;
    bool operator==(const Sum&) const = default;
};

/// The other two comparisons are these with their sides exchanged.
enum class Comparison { equal, unequal, less, at_least };

constexpr bool holds(Level left, Comparison comparison, Level right) {
    return comparison == Comparison::equal     ? left == right
           : comparison == Comparison::unequal ? left != right
           : comparison == Comparison::less    ? left < right
                                               : left >= right;
}

struct Test {
    Sum left;
    Comparison comparison = Comparison::equal;
    Sum right;
    bool operator==(const Test&) const = default;
};

/// It holds if all the tests of any one of its alternatives do.
using Condition = std::vector<std::vector<Test>>;

/// Where a statement stands. That is no part of what it means, so all are equal.
struct Place {
    std::string_view text;
    bool operator==(const Place&) const { return true; }
};

struct Statement;
using Block = std::vector<Statement>;

/// Members that a kind does not have are empty.
struct Statement {
    enum class Kind {
        set,         ///< leds, to
        fade,        ///< leds, to, time, ease, gamma, in_background
        wait,        ///< time
        set_to_sum,  ///< leds, value
        fade_to_sum, ///< leds, value, time
        wait_times,  ///< time, multiplied by value
        assign,      ///< variable, value
        await_pin,
        pulse_pin,
        interrupt,
        end,     ///< interrupts
        leave,   ///< Ends the innermost `forever` or `loop`. It is never inside a `repeat` of that.
        repeat,  ///< count, and one block
        forever, ///< one block, and phase
        together, ///< a block for each part
        branch,   ///< condition, and two blocks
        loop,     ///< condition, and one block
    };
    Kind kind;
    Place place;
    LedMask leds = {};
    Levels to = {};
    Duration time = {};
    Ease ease = Ease::linear;
    double gamma = 1;
    bool in_background = false; ///< The next statement starts at once.
    Duration phase = {};        ///< This much of the loop's beginning is skipped.
    Slot variable = {};
    Sum value = {};
    Range range = {}; ///< Of `value`.
    Condition condition = {};
    std::size_t count = 0;
    bool interrupts = false;
    std::vector<Block> blocks = {};

    bool operator==(const Statement&) const = default;
};

using Kind = Statement::Kind;

/// Hands out variables that the source does not have.
struct Slots {
    unsigned count = 0;
    Slot make() { return static_cast<Slot>(count++); }
};

/// What some statements touch, however deep in them.
struct Summary {
    LedMask leds;
    std::set<Slot> variables; ///< Without D, which is the host's.
    bool reads_d = false;
    bool has_signals = false; ///< The TRIG pin, an interrupt, or an end.
    bool has_background = false;
    /// There is nothing but fixed levels, fixed times and loops over them.
    bool is_fixed = true;
    bool leaves = false;     ///< It can end the loop around it.
    bool never_ends = false; ///< What comes after it is never reached.
    /// Empty if it depends on variables or on the pin, or is too long to count.
    std::optional<Duration> duration = Duration::zero();

    void append(const Summary& next);
    bool is_only_time() const { return leds.empty() && is_fixed && duration; }
};

Summary summarise(const Statement& statement);
Summary summarise(const Block& block);

/// Whether it needs the chip's arithmetic, apart from any statements in it.
bool computes(const Statement& statement);

} // namespace lp55::compiler
