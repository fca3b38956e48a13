// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <array>
#include <cstdint>

namespace lp55::pixels {

/// From a brightness as the eye sees it to a PWM value of 16 bits.
class Curve {
public:
    /// With a `minimum`, brightness 1 gives about that value. An exponent of 0 is a straight line.
    explicit Curve(double exponent = 4, unsigned minimum = 0);

    std::uint16_t operator()(std::uint8_t brightness) const { return table_[brightness]; }
    bool operator==(const Curve&) const = default;

private:
    std::array<std::uint16_t, 256> table_{};
};

/// Scales a PWM value for a chip with eight bits.
constexpr std::uint8_t to_pwm8(std::uint16_t pwm) {
    return static_cast<std::uint8_t>(pwm >= 0xff80 ? 255 : (pwm + 102) >> 8);
}

} // namespace lp55::pixels
