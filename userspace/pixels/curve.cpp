// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/curve.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::pixels {

Curve::Curve(double exponent, unsigned minimum) {
    constexpr double full = 65535;
    const auto share = [&](double brightness) {
        return exponent == 0 ? brightness / 255
                             : std::expm1(exponent * brightness / 255) / std::expm1(exponent);
    };
    const double lift = std::max(0.0, (minimum - full * share(1)) / (1 - share(1)));
    for (unsigned brightness = 1; brightness < table_.size(); ++brightness)
        table_[brightness] =
            static_cast<std::uint16_t>(std::lround(lift + (full - lift) * share(brightness)));
}

} // namespace lp55::pixels
