// SPDX-License-Identifier: GPL-2.0-only
#include "formats/code/declaration.hpp"

#include "base/strings.hpp"

#include <algorithm>
#include <optional>

namespace lp55::format::code {
namespace {

constexpr std::size_t longest_declaration = 48;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

ElementType type_named(const Token& token) {
    if (!token.is_word())
        return ElementType::unknown;
    auto name = lower_case(token.text);
    std::erase(name, '_');
    if (name.ends_with('t') && name.size() > 1 && is_digit(name[name.size() - 2]))
        name.pop_back();
    if (name.ends_with("int8") ||
        is_one_of(name, {"u8", "i8", "s8", "char", "uchar", "byte", "bytes", "bytearray"}))
        return ElementType::byte;
    if (name.ends_with("int16") ||
        is_one_of(name, {"u16", "i16", "s16", "short", "ushort", "word"}))
        return ElementType::word;
    return ElementType::unknown;
}

/// Returns the end of `tokens` that belongs to one declaration.
std::span<const Token> own_statement(std::span<const Token> tokens, Language language) {
    std::size_t count = 0;
    int brackets = 0;
    int angles = 0;
    std::size_t words = 0;
    while (count < std::min(tokens.size(), longest_declaration)) {
        const Token& token = tokens[tokens.size() - 1 - count];
        if (token.is_unresolved() ||
            (brackets == 0 && (token.is_any_of(";{}=([") || (token.is(',') && angles <= 0))))
            break;
        ++count;
        brackets += token.is_any_of(")]") ? 1 : token.is_any_of("([") ? -1 : 0;
        angles += token.is('>') ? 1 : token.is('<') ? -1 : 0;
        words += token.is_word() && brackets == 0 ? 1 : 0;
        // In C, the type may have a line of its own.
        if (token.starts_line && brackets == 0 && (is_script(language) || words > 1))
            break;
    }
    return tokens.last(count);
}

/// Reads "let name: [u8; 4]" or "name: bytes".
std::optional<Declaration> annotated(std::span<const Token> tokens) {
    while (!tokens.empty() && is_one_of(tokens.front().text, {"pub", "(", "crate", ")", "let",
                                                              "const", "static", "mut"}))
        tokens = tokens.subspan(1);
    if (tokens.size() < 3 || !tokens[1].is(':') || tokens[2].is(':') ||
        is_one_of(tokens[0].text, {"else", "try", "default", "public", "private", "protected"}))
        return std::nullopt;
    Declaration declaration{tokens[0].text};
    for (const Token& token : tokens.subspan(2))
        if (declaration.type == ElementType::unknown)
            declaration.type = type_named(token);
    return declaration;
}

/// Reads "static const uint8_t name[4] PROGMEM", or only a name.
Declaration declared(std::span<const Token> tokens) {
    if (const auto declaration = annotated(tokens))
        return *declaration;
    Declaration declaration;
    ElementType type_so_far = ElementType::unknown;
    int brackets = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        brackets += tokens[i].is_any_of("([") ? 1 : tokens[i].is_any_of(")]") ? -1 : 0;
        const bool is_last = i + 1 == tokens.size();
        if (brackets != 0 || !tokens[i].is_word() || (!is_last && tokens[i + 1].is('(')))
            continue;
        declaration = {tokens[i].text, type_so_far};
        if (!is_last && tokens[i + 1].is('['))
            break;
        if (const ElementType type = type_named(tokens[i]); type != ElementType::unknown)
            type_so_far = type;
    }
    return declaration;
}

} // namespace

Declaration find_declaration(std::span<const Token> before, Language language) {
    const auto from_end = [&](std::size_t count) -> const Token& {
        static const Token nothing{";", Token::Kind::symbol, false};
        return count < before.size() ? before[before.size() - 1 - count] : nothing;
    };
    if (from_end(0).is(':') && from_end(2).is_any_of("{,"))
        return {from_end(1).text};

    // Such as "&", "vec!", "bytes.fromhex" or "std::to_array<uint8_t>".
    constexpr std::size_t longest_wrapper = 12;
    std::size_t wrapper = 0;
    ElementType wrappers_type = ElementType::unknown;
    for (; wrapper < longest_wrapper &&
           (from_end(wrapper).is_word() || from_end(wrapper).is_any_of(".:&!<>*"));
         ++wrapper) {
        if (const ElementType type = type_named(from_end(wrapper)); type != ElementType::unknown)
            wrappers_type = type;
        if (from_end(wrapper).starts_line && is_script(language))
            return {{}, wrappers_type};
    }
    if (from_end(wrapper).is('=') && !from_end(wrapper + 1).is_any_of("=!<>")) {
        auto declaration =
            declared(own_statement(before.first(before.size() - wrapper - 1), language));
        if (declaration.type == ElementType::unknown)
            declaration.type = wrappers_type;
        return declaration;
    }

    // C++ needs no equals sign.
    if (!is_script(language) && (from_end(0).is(']') || from_end(0).is_word()))
        if (const auto declaration = declared(own_statement(before, language));
            declaration.type != ElementType::unknown)
            return declaration;
    return {{}, wrappers_type};
}

} // namespace lp55::format::code
