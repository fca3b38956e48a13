// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/address.hpp"
#include "isa/engine.hpp"

#include <span>
#include <string_view>

namespace lp55 {

/// The LP5521 and LP5562 have the basic set: no mux, variables or jumps, other ramps, and for each
/// engine one output and 16 words of its own.
enum class InstructionSet : std::uint8_t { full, basic };

/// Chips of one family have the same registers.
enum class Family : std::uint8_t { lp5521, lp5523, lp5562, lp5569 };

/// What sets one chip apart from the others.
struct Chip {
    std::string_view name;  ///< As Linux spells it.
    std::string_view title; ///< As the datasheet has it.
    Family family;
    std::size_t memory_words;
    std::size_t slot_words; ///< What the stock Linux driver gives each engine.
    bool has_gpo = false;   ///< One that an engine can map.

    constexpr InstructionSet instruction_set() const {
        return family == Family::lp5521 || family == Family::lp5562 ? InstructionSet::basic
                                                                    : InstructionSet::full;
    }
    constexpr bool is_basic() const { return instruction_set() == InstructionSet::basic; }
    constexpr std::size_t output_count() const {
        return family == Family::lp5521 ? 3 : family == Family::lp5562 ? 4 : 9;
    }
    constexpr bool has_trigger_pin() const { return family != Family::lp5562; }
    /// Table addresses have seven bits.
    constexpr std::size_t table_words() const { return memory_words < 128 ? memory_words : 128; }

    /// Where the stock driver puts an engine's program, and the row that engineN_leds fills.
    constexpr Address stock_start(Engine engine) const {
        return Address(engine.index() * slot_words);
    }
    constexpr Address stock_row(Engine engine) const {
        return Address(Engine::count * slot_words + std::size_t{engine.index()} * 16);
    }
};

inline constexpr Chip lp5521{"lp5521", "LP5521", Family::lp5521, 48, 16};
inline constexpr Chip lp5523{"lp5523", "LP5523", Family::lp5523, 96, 16, true};
inline constexpr Chip lp55231{"lp55231", "LP55231", Family::lp5523, 96, 16};
inline constexpr Chip lp5562{"lp5562", "LP5562", Family::lp5562, 48, 16};
inline constexpr Chip lp5569{"lp5569", "LP5569", Family::lp5569, 256, 64};

std::span<const Chip* const> known_chips();

/// Returns null if there is no such chip.
const Chip* find_chip(std::string_view name);

} // namespace lp55
