// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "compiler/lexer.hpp"

#include <array>
#include <map>

namespace lp55::compiler {

/// Red, green and blue. A plain level has all three alike.
using Colour = std::array<Level, 3>;

/// Reads "#ff8000", "#f80", "orange", "128" or "50%". Empty for any other word; throws Refusal for
/// any other number or "#".
std::optional<Colour> parse_colour(const Token& token);
std::vector<std::string_view> colour_names();

/// What a name stands for: some outputs, each showing a part of a colour, or only a level.
struct Lights {
    LedMask outputs;
    PerLed<std::optional<std::size_t>> component;

    void add(const Lights& other);
    /// Throws Refusal if a colour is asked of an LED that has none.
    Levels levels_for(const Colour& colour, const Board& board, std::string_view where) const;
};

/// The names of a board's LEDs and lamps, its outputs as d1 to d9, and "all".
std::map<std::string, Lights> names_on(const Board& board, const Chip& chip);

} // namespace lp55::compiler
