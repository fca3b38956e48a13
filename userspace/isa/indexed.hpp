// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>

namespace lp55 {

/// One of `Count` like things, such as engines. `Tag` keeps the kinds apart.
template <typename Tag, std::size_t Count>
class Indexed {
public:
    static constexpr std::size_t count = Count;

    constexpr Indexed() = default;
    static constexpr Indexed from_index(std::size_t index) {
        Indexed result;
        result.index_ = static_cast<std::uint8_t>(index);
        return result;
    }
    static constexpr Indexed from_number(std::size_t number) { return from_index(number - 1); }

    static constexpr std::array<Indexed, Count> all() {
        std::array<Indexed, Count> each;
        for (std::size_t i = 0; i < Count; ++i)
            each[i] = from_index(i);
        return each;
    }

    /// Counts from 0, as in registers.
    constexpr unsigned index() const { return index_; }
    /// Counts from 1, as in the datasheet.
    constexpr unsigned number() const { return index_ + 1U; }

    constexpr auto operator<=>(const Indexed&) const = default;

private:
    std::uint8_t index_ = 0;
};

/// A value for each engine, or for each LED.
template <typename Key, typename Value>
struct Per {
    std::array<Value, Key::count> values{};

    constexpr Value& operator[](Key key) { return values[key.index()]; }
    constexpr const Value& operator[](Key key) const { return values[key.index()]; }
    constexpr auto begin() const { return values.begin(); }
    constexpr auto end() const { return values.end(); }
    bool operator==(const Per&) const = default;
};

} // namespace lp55
