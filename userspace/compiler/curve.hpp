// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/led.hpp"

#include <compare>

namespace lp55::compiler {

enum class Ease { linear, in, out, both };

/// The course of a fade, over a time that goes from 0 to 1. A fade makes each step as the curve
/// leaves the level before it.
struct Curve {
    Level from = 0;
    Level to = 0;
    Ease ease = Ease::linear;
    /// The easing applies to the level to the power of 1 / gamma, which is what the eye sees.
    double gamma = 1;
    /// The part that is played, if the fade begins before the program does or is cut short.
    double begin = 0;
    double end = 1;

    /// The levels before and after the part that is played.
    Level first() const;
    Level last() const;
    unsigned steps() const;
    bool is_straight() const { return ease == Ease::linear && gamma == 1; }

    /// How far the curve is from first() after this fraction of the part that is played.
    double steps_at(double time) const;
    double time_of(double steps) const;

    auto operator<=>(const Curve&) const = default;
};

} // namespace lp55::compiler
