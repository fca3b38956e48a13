// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/front/cursor.hpp"
#include "compiler/front/names.hpp"
#include "compiler/front/random.hpp"

namespace lp55::compiler {

inline constexpr unsigned max_repeats = 1'000'000;

/// Such as "beat * 3 / 2" or "n * 50ms".
struct Product {
    Constant fixed;
    /// At most one factor is not constant.
    std::variant<std::monostate, Sum, RandomRange> factor = {};

    bool is_fixed() const { return factor.index() == 0; }
    Duration time() const;
};

/// Reads what statements are made of. Throws CompileError.
class ValueReader {
public:
    /// Among the steps of a chase, "each ring" stands for the members of "ring".
    enum class ListOf { leds, steps };

    ValueReader(Cursor& in, const Names& names, const Board& board)
        : in_(in), names_(names), board_(board) {}

    /// Such as "r, eye, D9..D1".
    std::vector<Lights> light_list(ListOf use = ListOf::leds);
    /// Reads a list of LEDs as one set.
    Lights lights();
    Sum sum();
    /// Whether the sum that comes next has a variable in it.
    bool at_variable_sum() const;
    Condition condition();

    /// Reads "random" or "random 1..6", if that comes next.
    std::optional<RandomRange> random_range();

    /// A colour, a time, a number or a percentage.
    Constant constant();
    /// Reads a colour if one comes next. A number is left for sum().
    std::optional<Colour> colour();
    /// Applies "at 30%", if that comes next.
    Colour dimmed(Colour colour);
    Duration time();
    /// A time, which may be multiplied by a value that is known only at run time.
    Product scaled_time();
    unsigned count();

private:
    const Lights& named_lights(ListOf use);
    Test test();
    /// The value of the next token, if it is a well-formed number or the name of a constant.
    std::optional<Constant> peek_constant() const;
    Level level();
    Product product(const Problem& if_malformed);
    /// Adds up products of constants.
    Constant folded(const Problem& if_malformed);
    /// Reads a variable, a sum in brackets or a random value, if one comes next.
    bool run_time_factor(Product& product);

    Cursor& in_;
    const Names& names_;
    const Board& board_;
};

} // namespace lp55::compiler
