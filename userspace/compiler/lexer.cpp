// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/lexer.hpp"

#include "base/characters.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

namespace lp55::compiler {
namespace {

bool is_word_character(char c) {
    return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

std::size_t word_end(std::string_view text, std::size_t from) {
    while (from < text.size() && is_word_character(text[from]))
        ++from;
    return from;
}

std::size_t number_length(std::string_view text) {
    std::size_t end = word_end(text, 0);
    if (end + 1 < text.size() && text[end] == '.' && is_digit(text[end + 1]))
        end = word_end(text, end + 1);
    // A unit may stand apart.
    const std::size_t unit = std::min(text.find_first_not_of(" \t", end), text.size());
    if (text.substr(unit, 1) == "%")
        return unit + 1;
    const auto word = lower_case(text.substr(unit, word_end(text, unit) - unit));
    const bool is_unit = word == "ms" || word == "s" || word == "min" || word == "h";
    return is_unit && is_digit(text[end - 1]) ? unit + word.size() : end;
}

/// Elsewhere, '#' begins a comment.
bool may_be_colour(std::string_view text, const std::vector<Token>& before) {
    return text.size() > 1 && is_word_character(text[1]) && !before.empty() &&
           (before.back().text == "to" || before.back().text == "(" || before.back().text == ",");
}

std::size_t symbol_length(std::string_view text) {
    for (const std::string_view pair : {"..", "==", "!=", "<=", ">=", "+=", "-="})
        if (text.starts_with(pair))
            return 2;
    if (std::string_view("{}(),=<>+-").find(text.front()) != std::string_view::npos)
        return 1;
    throw Refusal(first_character(text), quote_character(text) + " has no meaning here");
}

} // namespace

std::vector<Token> read_tokens(const Source& source) {
    std::vector<Token> tokens;
    // There may be one for each byte, and growing to that would take three times the memory.
    tokens.reserve(source.bytes().size() + 1);
    std::string_view rest = source.text();
    const auto take = [&](Token::Kind kind, std::size_t length) {
        auto text = lower_case(rest.substr(0, length));
        std::erase_if(text, is_blank);
        tokens.push_back({kind, std::move(text), rest.substr(0, length)});
        rest.remove_prefix(length);
    };
    while (!rest.empty()) {
        const char first = rest.front();
        if (first == '\n' || first == ';')
            take(Token::Kind::line_end, 1);
        else if (is_blank(first))
            rest.remove_prefix(1);
        else if (first == '#' && may_be_colour(rest, tokens))
            take(Token::Kind::colour, word_end(rest, 1));
        else if (first == '#' || rest.starts_with("//"))
            rest.remove_prefix(std::min(rest.find('\n'), rest.size()));
        else if (is_digit(first))
            take(Token::Kind::number, number_length(rest));
        else if (is_word_character(first))
            take(Token::Kind::word, word_end(rest, 0));
        else
            take(Token::Kind::symbol, symbol_length(rest));
    }
    take(Token::Kind::file_end, 0);
    return tokens;
}

} // namespace lp55::compiler
