// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/syntax.hpp"

namespace lp55::compiler {

/// One LED going from a level to another.
struct Transition {
    Curve curve;
    Duration start; ///< Of its first step.
    Duration time;  ///< Zero for a set.
    /// Times can be compared only within one. The next begins after a wait for the TRIG pin or a
    /// comparison, whose length the language leaves open.
    std::size_t epoch;
    /// How many statements had been carried out before it.
    std::size_t statements_before;
    Place place;

    Level from() const { return curve.first(); }
    Level to() const { return curve.last(); }
};

/// What a program says that its LEDs do, worked out from its statements alone.
struct Interpretation {
    PerLed<std::vector<Transition>> strokes;
    /// If the program was followed to its end: that moment, as a stroke that changes nothing.
    std::optional<Transition> end;
};

/// Follows endless loops for some rounds, and long programs for some way.
Interpretation meaning_of(const Block& block, std::uint8_t variable_d);

} // namespace lp55::compiler
