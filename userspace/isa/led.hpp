// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "indexed.hpp" // By its bare name, since both are installed.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

/// An output of the chip. Its number is that of D1..D9.
using Led = Indexed<struct LedTag, 9>;

template <typename Value>
using PerLed = Per<Led, Value>;

inline constexpr auto all_leds = Led::all();

using Level = std::uint8_t;
using Levels = PerLed<Level>;

/// A set of outputs. Bit 0 is D1, as in a row of a mux table.
class LedMask {
public:
    constexpr LedMask() = default;
    constexpr explicit LedMask(Led led) : bits_(static_cast<std::uint16_t>(1U << led.index())) {}
    static constexpr LedMask from_bits(unsigned bits) {
        LedMask mask;
        mask.bits_ = static_cast<std::uint16_t>(bits & 0x1ff);
        return mask;
    }
    static constexpr LedMask all() { return from_bits(~0U); }

    /// Reads nine digits with D1 first, as engineN_leds has them.
    static std::optional<LedMask> from_digits(std::string_view digits);
    std::string digits() const;

    constexpr std::uint16_t bits() const { return bits_; }
    constexpr bool empty() const { return bits_ == 0; }
    constexpr bool contains(Led led) const { return (bits_ >> led.index() & 1) != 0; }

    /// The outputs in the set, in order.
    std::vector<Led> leds() const;

    constexpr LedMask operator|(LedMask other) const { return from_bits(bits_ | other.bits_); }
    constexpr LedMask operator&(LedMask other) const { return from_bits(bits_ & other.bits_); }
    constexpr LedMask without(LedMask other) const {
        return from_bits(bits_ & (other.bits_ ^ 0x1ffU));
    }
    constexpr LedMask& operator|=(LedMask other) { return *this = *this | other; }
    constexpr bool operator==(const LedMask&) const = default;

private:
    std::uint16_t bits_ = 0;
};

} // namespace lp55
