// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/lexer.hpp"

#include "base/characters.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"

#include <algorithm>
#include <fmt/format.h>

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
    if (text.size() < 2 || !is_word_character(text[1]) || before.empty())
        return false;
    const std::string& last = before.back().text;
    return last == "to" || last == "(" || last == "," ||
           (last == "=" && before.size() >= 3 && before[before.size() - 3].text == "let");
}

/// Whether the next token is the name or path in a source's first statement, `board`.
bool is_after_board(const std::vector<Token>& before) {
    return !before.empty() && before.back().text == "board" &&
           std::find_if(before.rbegin() + 1, before.rend(), [](const Token& token) {
               return token.kind != Token::Kind::line_end;
           }) == before.rend();
}

/// A path with blanks, '#' or ';' in it needs quotes. Returns 0 if they are not closed.
std::size_t board_name_length(std::string_view text) {
    if (!text.starts_with('"'))
        return std::min({text.find_first_of(" \t\n;#"), text.find("//"), text.size()});
    const std::size_t end = text.find_first_of("\"\n", 1);
    return end == std::string_view::npos || text[end] != '"' ? 0 : end + 1;
}

/// Returns 0 if there is no symbol.
std::size_t symbol_length(std::string_view text) {
    for (const std::string_view pair : {"..", "==", "!=", "<=", ">=", "+=", "-="})
        if (text.starts_with(pair))
            return 2;
    return std::string_view("{}(),=<>+-*/").find(text.front()) != std::string_view::npos ? 1 : 0;
}

} // namespace

std::vector<Token> read_tokens(const Source& source) {
    std::vector<Token> tokens;
    // There may be one for each byte, and growing to that would take three times the memory.
    tokens.reserve(source.bytes().size() + 1);
    std::string_view rest = source.text();
    const auto take = [&](Token::Kind kind, std::size_t length) {
        if (length == 0 && kind != Token::Kind::file_end) {
            length = kind == Token::Kind::board_name ? std::min(rest.find('\n'), rest.size())
                                                     : first_character(rest).size();
            kind = Token::Kind::invalid;
        }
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
        else if (is_after_board(tokens))
            take(Token::Kind::board_name, board_name_length(rest));
        else if (is_digit(first) || (first == '.' && rest.size() > 1 && is_digit(rest[1])))
            take(Token::Kind::number, number_length(rest));
        else if (is_word_character(first))
            take(Token::Kind::word, word_end(rest, 0));
        else
            take(Token::Kind::symbol, symbol_length(rest));
    }
    take(Token::Kind::file_end, 0);
    return tokens;
}

CompileError lexical_error(const Token& token) {
    const auto first = first_character(token.where);
    return {first,
            {Diag::syntax_error,
             first == token.where ? quote_character(first) + " is not valid here"
                                  : "missing closing quote",
             first == ":" ? "in the name of an LED, write '_' instead" : ""}};
}

} // namespace lp55::compiler
