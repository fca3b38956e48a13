// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>

namespace lp55 {

using Word = std::uint16_t;

/// The place of a word in program memory.
class Address {
public:
    constexpr Address() = default;
    constexpr explicit Address(std::size_t index) : index_(static_cast<std::uint16_t>(index)) {}

    constexpr std::size_t index() const { return index_; }

    constexpr Address operator+(std::size_t words) const { return Address(index_ + words); }
    /// `earlier` must not lie after this address.
    constexpr std::size_t operator-(Address earlier) const { return index() - earlier.index(); }
    constexpr Address& operator++() { return *this = *this + 1; }
    constexpr auto operator<=>(const Address&) const = default;

private:
    std::uint16_t index_ = 0;
};

} // namespace lp55
