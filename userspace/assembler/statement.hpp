// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "assembler/scanner.hpp"

#include <vector>

namespace lp55::assembler {

/// A line without its comment, taken apart.
struct Statement {
    std::vector<std::string_view> labels;
    std::string_view word; ///< The mnemonic or directive, or the name of a constant.
    std::string_view text; ///< From `word` on.
    Scanner operands{""};
};

Statement parse_statement(std::string_view line);

} // namespace lp55::assembler
