// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/code/declaration.hpp"
#include "program/image.hpp"

#include <optional>
#include <string>

namespace lp55::format::code {

/// A list of numbers, or a string of hex digits. It may or may not be a program.
struct Literal {
    struct Element {
        std::optional<unsigned> value; ///< Empty for a macro or an expression.
        std::string_view text;
    };

    std::string name = {};
    std::string_view start = {};     ///< Its first token.
    std::string_view condition = {}; ///< The unresolved #if that all of it stands under.
    ElementType type = ElementType::unknown;
    std::vector<Element> elements = {};
    std::optional<TextError> fault = {}; ///< Why it cannot be read.

    bool is_string = false;
    bool is_variable = false;       ///< It is the whole value of a variable, or the whole file.
    bool is_sent_to_engine = false; ///< A command writes it to engineN_load.
    /// The names that stand before it in the same structure.
    std::vector<std::string_view> siblings = {};

    /// Keeps only the first fault.
    void fail(std::string_view where, Problem problem);
    void fail_at_directive(const Token& directive);

    /// Adds one element of a list.
    void add_number(std::span<const Token> tokens);
    /// Adds the bytes of text such as "9d80 0x40_ff". Returns false if it is anything else.
    bool add_hex(std::string_view text);
    /// Adds the bytes of a string such as "\x9d\x80@\xff".
    void add_escaped(std::string_view text);

    bool holds_words() const;
    /// Returns its words, with nothing for those that are not known.
    std::vector<std::optional<Word>> words() const;
    /// Throws SourceError.
    Image image(const SharedSource& source) const;
};

} // namespace lp55::format::code
