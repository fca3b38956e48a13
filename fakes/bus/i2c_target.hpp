// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/ticks.hpp"

#include <chrono>
#include <cstdint>
#include <span>

namespace lp55::fakes {

/// Fine enough to hold both ticks and nanoseconds exactly.
using Time = std::common_type_t<Ticks, std::chrono::nanoseconds>;

/// Anything that answers at an address on a FakeBus.
class I2cTarget {
public:
    virtual ~I2cTarget() = default;

    /// Takes one message. False means that a byte was not acknowledged.
    virtual bool write(std::span<const std::uint8_t> message) = 0;
    virtual void read(std::span<std::uint8_t> message) = 0;

    virtual void advance(Time duration) = 0;
    /// How long until all is done that a driver may be waiting for.
    virtual Time time_to_settle() const = 0;
};

} // namespace lp55::fakes
