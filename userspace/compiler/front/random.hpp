// SPDX-License-Identifier: GPL-2.0-only
// The chip has no random number generator, so `random` becomes arithmetic on a hidden variable.
#pragma once

#include "compiler/syntax.hpp"

namespace lp55::compiler {

struct RandomRange {
    std::string_view where;
    Level low = 0;
    Level high = 255;
};

/// What a random value is drawn for, which decides how many registers it may keep.
enum class RandomUse { value, fade_target };

/// A linear congruential generator modulo 256, with the full period.
class RandomSequence {
public:
    /// Takes its variables from `variable_count`, which must outlive it.
    RandomSequence(unsigned& variable_count, Place place);

    /// This must run once, before the first draw.
    Statement seed() const;
    /// Appends the statements that draw a value, and returns that value.
    Sum draw(const RandomRange& range, RandomUse use, Block& block);
    /// Appends the statements that wait for a random multiple of `unit`.
    void wait(const RandomRange& factor, Duration unit, Place place, Block& block);

private:
    Slot new_variable() { return static_cast<Slot>((*variable_count_)++); }
    Block advance();
    void divide(const RandomRange& range, Statement per_subtraction, Block& block);
    Sum by_quotient(const RandomRange& range, Block& block);
    Sum by_remainder(const RandomRange& range, Block& block);
    Sum by_rejection(const RandomRange& range, Block& block);

    Statement assign(Slot variable, Sum value) const;
    Statement while_state_below(Slot bound, Block body) const;
    Statement retry_until(Block attempt, const Test& is_accepted) const;

    unsigned* variable_count_;
    Place place_;
    Slot state_ = new_variable();
};

} // namespace lp55::compiler
