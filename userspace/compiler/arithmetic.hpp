// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/code.hpp"

namespace lp55::compiler {

/// Turns sums into the chip's loads, additions and subtractions, which it adds to `code`.
class Calculator {
public:
    /// `variable_count` goes up with each variable that it needs for a result on the way.
    explicit Calculator(unsigned& variable_count) : variable_count_(variable_count) {}

    void store(Slot target, Sum sum);
    /// Returns a variable that then holds the sum.
    Slot evaluate(const Sum& sum);
    void set_level(const Sum& sum);

    Code code;

private:
    void add(Op op, Slot target, Slot x, Slot y, std::uint8_t value = 0);

    unsigned& variable_count_;
};

} // namespace lp55::compiler
