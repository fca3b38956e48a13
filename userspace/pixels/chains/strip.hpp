// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"

#include <cstdint>
#include <span>

namespace lp55::pixels {

/// What one LED of a chain is driven with, after the curve and the power limit.
struct Drive {
    std::uint16_t r = 0;
    std::uint16_t g = 0;
    std::uint16_t b = 0;
    std::uint16_t w = 0;

    bool operator==(const Drive&) const = default;
};

/// One chain of LEDs, and whatever sends it its bits. Failures are thrown as Error.
class Strip {
public:
    virtual ~Strip() = default;

    /// One for every LED, in the order of the chain. An unchanged frame need not be sent.
    virtual void send(std::span<const Drive> leds) = 0;
    virtual void clear() = 0;
    /// See Output::refresh_interval().
    virtual std::optional<Duration> refresh_interval() const { return std::nullopt; }
};

} // namespace lp55::pixels
