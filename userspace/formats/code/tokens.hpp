// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"

#include <cstdint>
#include <string_view>
#include <vector>

/// Just enough of C, C++, Rust, Python and the shell to find the programs in their source.
namespace lp55::format::code {

enum class Language : std::uint8_t { unknown, c, rust, python, shell };

/// Goes by the file's name, or else by the kinds of line that only one language has.
Language language_of(const Source& source);

constexpr bool is_script(Language language) {
    return language == Language::python || language == Language::shell;
}

struct Token {
    enum class Kind : std::uint8_t {
        word,   ///< A name or a number.
        string, ///< Its text is without the quotes.
        symbol,
        // What the preprocessor left unresolved. The text is the directive that is to blame.
        opens_condition,
        closes_condition,
        directive,
    };

    std::string_view text;
    Kind kind;
    bool starts_line;

    bool is(char symbol) const { return kind == Kind::symbol && text.front() == symbol; }
    bool is_any_of(std::string_view symbols) const {
        return kind == Kind::symbol && symbols.find(text.front()) != std::string_view::npos;
    }
    bool is_word() const { return kind == Kind::word; }
    bool is_string() const { return kind == Kind::string; }
    bool is_unresolved() const { return kind >= Kind::opens_condition; }
};

using Tokens = std::vector<Token>;

/// Leaves out comments, and the branches that a constant #if disables. It accepts any text.
Tokens tokenize(const Source& source, Language language);

} // namespace lp55::format::code
