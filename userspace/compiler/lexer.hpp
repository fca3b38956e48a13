// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"

#include <stdexcept>
#include <string>
#include <vector>

namespace lp55::compiler {

/// What is wrong with a source, or what the chip cannot do.
class Refusal : public std::runtime_error {
public:
    Refusal(std::string_view place, const std::string& message)
        : std::runtime_error(message), where(place) {}

    std::string_view where; ///< A view into the source.
};

struct Token {
    enum class Kind { word, number, colour, symbol, line_end, file_end };
    Kind kind;
    std::string text; ///< In lower case. A number includes its unit, as in "150ms" or "50%".
    std::string_view where;
};

/// The last is always file_end. Throws Refusal.
std::vector<Token> read_tokens(const Source& source);

} // namespace lp55::compiler
