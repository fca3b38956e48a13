// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/code/literal.hpp"

namespace lp55::format::code {

struct Literals {
    std::vector<Literal> all; ///< In the order of the file, each with a name of its own.
    bool has_functions = false;
    bool is_complete = true; ///< The file is within the limits on nesting and on literals.
};

Literals find_literals(const Source& source);

/// Reads a file that has nothing but numbers, with commas, quotes, brackets or prefixes.
std::optional<Literal> read_snippet(std::span<const Token> tokens);

} // namespace lp55::format::code
