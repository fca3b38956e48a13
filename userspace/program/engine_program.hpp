// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/chip.hpp"
#include "isa/led.hpp"
#include "program/image.hpp"

#include <vector>

namespace lp55 {

/// One engine's code and tables, free to stand anywhere. It starts at its first word.
struct EngineProgram {
    std::string name; ///< Of the file, for messages.
    Words words;      ///< As they would be at address 0.
    std::vector<Origin> origins;

    std::vector<std::size_t> table_references; ///< The words that name an address among `words`.
    std::vector<std::size_t> row_references;   ///< The words that name the engine's LED row.

    /// The first word that steps through a table, if the program may not have set its bounds.
    std::optional<std::size_t> unbounded_step;

    bool reads_row = false; ///< Maps the engine's LED row, as engineN_leds sets it.
    bool runs_off = false;  ///< Needs a jump after its last word.
    bool changes_levels = false;
    LedMask own_leds; ///< Those that it maps by itself.

    /// The words as they must be if the first is at `base` and the LED row at `row`.
    Words linked(Address base, Address row) const;
};

/// The program in a file that was given for one engine. Padding and parked segments are dropped.
/// A file without starts may use the addresses that Linux gives `engine`.
/// Throws SourceError if the file has several programs.
EngineProgram single_program(const Image& image, Engine engine);

/// The code and tables that one engine of an image needs.
EngineProgram extract_program(const Image& image, Engine engine);

} // namespace lp55
