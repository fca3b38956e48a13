// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <compare>
#include <cstdint>

namespace lp55 {

/// An LED current, in the chip's unit of 0.1 mA.
struct Current {
    std::uint8_t tenths_ma = 0;

    constexpr double milliamps() const { return tenths_ma / 10.0; }
    constexpr auto operator<=>(const Current&) const = default;
};

} // namespace lp55
