// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "isa/led.hpp"

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace lp55::compiler {

inline constexpr Duration longest_statement = std::chrono::hours(24);

/// A variable of the source, or one that the compiler has made.
enum class Slot : unsigned { host_d };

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

struct Condition {
    Sum left;
    Comparison comparison = Comparison::equal;
    Sum right;
    bool operator==(const Condition&) const = default;
};

enum class Ease { linear, in, out, both };

/// Where a statement stands. That is no part of what it means, so all are equal.
struct Place {
    std::string_view text;
    bool operator==(const Place&) const { return true; }
};

struct Statement;
using Block = std::vector<Statement>;

/// Parts and chases are already spelled out. Members that a kind does not have are empty.
struct Statement {
    enum class Kind {
        set,        ///< leds, to
        set_to_sum, ///< leds, value
        fade,       ///< leds, to, time, ease; and `from`, once the levels are worked out
        wait,       ///< time
        assign,     ///< variable, value
        await_pin,
        pulse_pin,
        interrupt,
        end,      ///< interrupts
        repeat,   ///< count, and one block
        forever,  ///< one block
        chase,    ///< a block for each step
        together, ///< a block for each part
        branch,   ///< condition, and two blocks
        loop,     ///< condition, and one block
    };
    Kind kind;
    Place place;
    LedMask leds = {};
    Levels from = {};
    Levels to = {};
    Duration time = {};
    Ease ease = Ease::linear;
    Slot variable = {};
    Sum value = {};
    Condition condition = {};
    std::size_t count = 0;
    bool interrupts = false;
    std::vector<Block> blocks = {};

    bool operator==(const Statement&) const = default;
};

using Kind = Statement::Kind;

/// What some statements touch, however deep in them.
struct Summary {
    LedMask leds;
    std::set<Slot> variables; ///< Without D, which is the host's.
    bool has_signals = false; ///< The TRIG pin, an interrupt, or an end.
    bool never_ends = false;
    /// Empty if it depends on variables or on the pin, or is too long to count.
    std::optional<Duration> duration = Duration::zero();

    bool is_only_time() const {
        return leds.empty() && variables.empty() && !has_signals && duration;
    }
};

Summary summarise(const Statement& statement);
Summary summarise(const Block& block);

/// Whether it needs the chip's arithmetic, apart from any statements in it.
bool computes(const Statement& statement);

/// How far a fade has got, from 0 to 1, after that part of its time.
double progress(Ease ease, double time);
double time_of_progress(Ease ease, double part);

} // namespace lp55::compiler
