// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <array>
#include <cstdint>

namespace lp55::pixels {

/// Converts between brightness and LED power by the default Curve. Light adds up as power, so that
/// is what must be averaged.
class PowerScale {
public:
    static const PowerScale& get();

    /// Returns a value from 0 to 65535.
    double power(std::uint8_t brightness) const { return power_[brightness]; }
    /// Returns the nearest brightness.
    std::uint8_t brightness(double power) const {
        return brightness_[static_cast<std::uint16_t>(power)];
    }

private:
    PowerScale();

    std::array<double, 256> power_{};
    std::array<std::uint8_t, 65536> brightness_{};
};

} // namespace lp55::pixels
