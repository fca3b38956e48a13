// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/code/tokens.hpp"

#include <span>

namespace lp55::format::code {

enum class ElementType : std::uint8_t { unknown, byte, word };

/// What the code before a list or a string says about it.
struct Declaration {
    std::string_view name = {}; ///< Of the variable, field or key. Empty if it is given to none.
    ElementType type = ElementType::unknown;
};

/// `before` ends with the token before the value. Only the value's own statement is looked at.
Declaration find_declaration(std::span<const Token> before, Language language);

} // namespace lp55::format::code
