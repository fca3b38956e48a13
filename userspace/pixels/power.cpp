// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/power.hpp"

#include "pixels/curve.hpp"

namespace lp55::pixels {

const PowerScale& PowerScale::get() {
    static const PowerScale scale;
    return scale;
}

PowerScale::PowerScale() {
    const Curve curve;
    for (unsigned level = 0; level < power_.size(); ++level)
        power_[level] = curve(static_cast<std::uint8_t>(level));
    unsigned level = 0;
    for (unsigned value = 0; value < brightness_.size(); ++value) {
        while (level < 255 && 2 * value > power_[level] + power_[level + 1])
            ++level;
        brightness_[value] = static_cast<std::uint8_t>(level);
    }
}

} // namespace lp55::pixels
