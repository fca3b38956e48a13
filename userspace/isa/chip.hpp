// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/address.hpp"
#include "isa/engine.hpp"

#include <span>
#include <string_view>

namespace lp55 {

/// What sets one chip of the family apart from the others.
struct Chip {
    std::string_view name;  ///< As Linux and --chip have it.
    std::string_view title; ///< As the datasheet has it.
    std::size_t memory_words;
    std::size_t slot_words; ///< What the stock Linux driver gives each engine.

    /// Where the stock driver puts an engine's program, and the row that engineN_leds fills.
    constexpr Address stock_start(Engine engine) const {
        return Address(engine.index() * slot_words);
    }
    constexpr Address stock_row(Engine engine) const {
        return Address(Engine::count * slot_words + std::size_t{engine.index()} * 16);
    }
};

inline constexpr Chip lp5523{"lp5523", "LP5523", 96, 16};
inline constexpr Chip lp55231{"lp55231", "LP55231", 96, 16};

std::span<const Chip* const> known_chips();

/// Null if there is no such chip.
const Chip* find_chip(std::string_view name);

} // namespace lp55
