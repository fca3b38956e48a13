// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/back/code.hpp"

namespace lp55::compiler {

/// Turns sums into the chip's loads, additions and subtractions, which it adds to `code`.
class ArithmeticEmitter {
public:
    explicit ArithmeticEmitter(Slots& slots) : slots_(slots) {}

    void store(Slot target, Sum sum);
    /// Returns a variable that then holds the sum.
    Slot evaluate(const Sum& sum);
    void set_level(const Sum& sum);
    void test(const Condition& condition);
    /// A ramp with a step time and a number of steps from variables.
    void ramp(Slot step_time, bool prescale, Slot steps, bool down);

    Code code;

private:
    void add(Op op, Slot target, Slot x, Slot y, std::uint8_t value = 0);

    Slots& slots_;
};

} // namespace lp55::compiler
