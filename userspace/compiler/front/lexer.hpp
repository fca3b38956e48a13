// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/syntax.hpp"

#include <string>
#include <vector>

namespace lp55::compiler {

struct Token {
    enum class Kind { word, number, colour, symbol, board_name, invalid, line_end, file_end };
    Kind kind;
    std::string text; ///< In lower case. A number includes its unit, as in "150ms" or "50%".
    std::string_view where;
};

/// The last is always file_end. What has no meaning becomes an `invalid` token.
std::vector<Token> read_tokens(const Source& source);

/// What is wrong with an `invalid` token.
CompileError lexical_error(const Token& token);

} // namespace lp55::compiler
