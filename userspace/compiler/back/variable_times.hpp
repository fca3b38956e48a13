// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/back/code.hpp"
#include "compiler/middle/step.hpp"

namespace lp55::compiler {

/// Code for the steps whose times depend on a variable. Only the full instruction set has those.
struct VariableTimes {
    Slots& slots;
    double tolerance;

    struct Glide {
        Code code; ///< It leaves no LED mapped.
        Ticks time;
    };
    /// Ramps by the step's value, and then by the rest of 255 with nothing mapped, so that the time
    /// is the same for every value. That time is at most `slack` over the step's. Throws
    /// CompileError if it cannot be.
    Glide glide(const Step& step, Span slack) const;

    /// A wait in the fewest words, for LEDs that a ramp in the direction `down` cannot move; or
    /// nothing, if no ramp takes the time.
    Code ramp_as_wait(const Step& step, bool down) const;
    /// A loop that counts the value down.
    Code counted_wait(const Step& step) const;
};

} // namespace lp55::compiler
