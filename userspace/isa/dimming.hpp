// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/led.hpp"

#include <cmath>

namespace lp55 {

/// How a chip turns a level into a PWM duty cycle (the LOG_EN bit).
enum class Dimming : std::uint8_t { linear, logarithmic };

/// The duty cycle, from 0 to 1. TI gives the logarithmic curve only as a graph, so this is a fit.
inline double duty_cycle(double level, Dimming dimming) {
    if (dimming == Dimming::linear)
        return level / 255;
    constexpr double knee = 63;
    return std::exp2((std::fmax(level, knee) - 255) / 32) * std::fmin(level / knee, 1);
}

/// The level whose duty cycle is nearest to `duty`.
inline Level level_for_duty(double duty, Dimming dimming) {
    if (dimming == Dimming::linear)
        return static_cast<Level>(std::lround(duty * 255));
    const double at_knee = duty_cycle(63, dimming);
    return static_cast<Level>(
        std::lround(duty < at_knee ? 63 * duty / at_knee : 255 + 32 * std::log2(duty)));
}

} // namespace lp55
