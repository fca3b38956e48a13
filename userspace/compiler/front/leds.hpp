// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/values.hpp"
#include "board/board.hpp"
#include "compiler/front/lexer.hpp"

#include <array>
#include <map>
#include <memory>

namespace lp55::compiler {

/// Red, green and blue. A plain level has all three alike.
using Colour = std::array<Level, 3>;

/// Reads "#ff8000", "#f80" or "orange". Empty for any other token; throws CompileError for any
/// other "#".
std::optional<Colour> parse_colour(const Token& token);

/// What a name stands for: some outputs, each showing a part of a colour, or only a level.
struct Lights {
    LedMask outputs;
    PerLed<std::optional<std::uint8_t>> component;
    /// The entries of the list that it was declared as. If null, they are its outputs.
    std::shared_ptr<const std::vector<Lights>> declared_members = {};

    std::vector<Lights> members() const;
    /// Whether it has red, green and blue outputs.
    bool has_all_colours() const;
    void add(const Lights& other);
    /// Throws CompileError if a colour is asked of an LED that has none.
    Levels levels_for(const Colour& colour, const Board& board, std::string_view where) const;
};

/// The names of a board's LEDs and lamps, its outputs as d1 to d9, and "all".
std::map<std::string, Lights> names_on(const Board& board, const Chip& chip);

} // namespace lp55::compiler
