// SPDX-License-Identifier: GPL-2.0-only
#include "assembler/scanner.hpp"

#include "base/characters.hpp"
#include "base/problem.hpp"
#include "base/source.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

namespace lp55::assembler {
namespace {

bool is_word_character(char c) {
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '.';
}

} // namespace

std::string_view Scanner::rest() {
    while (!rest_.empty() && is_blank(rest_.front()))
        rest_.remove_prefix(1);
    return rest_;
}

std::string_view Scanner::take(std::size_t length) {
    const auto taken = rest_.substr(0, length);
    rest_.remove_prefix(length);
    if (length > 0)
        last_ = taken;
    return taken;
}

bool Scanner::accept(std::string_view symbol) {
    return rest().starts_with(symbol) && !take(symbol.size()).empty();
}

std::string_view Scanner::take_word() {
    const auto text = rest();
    std::size_t length = 0;
    while (length < text.size() && is_word_character(text[length]))
        ++length;
    return take(length);
}

void Scanner::expected(std::string_view what) {
    if (at_end())
        throw StatementError(last_.substr(last_.size()),
                             {Diag::syntax_error, fmt::format("expected {}", what)});
    if (peek_word().empty())
        throw StatementError(first_character(rest()),
                             {Diag::syntax_error,
                              fmt::format("expected {}, not {}", what, quote_character(rest()))});
    throw StatementError(
        peek_word(), {Diag::syntax_error, fmt::format("expected {}, not '{}'", what, peek_word())});
}

void Scanner::expect(std::string_view symbol, std::string_view what) {
    if (!accept(symbol))
        expected(what);
}

bool is_name(std::string_view word) {
    return !word.empty() && !is_digit(word.front()) && word.find('.') == std::string_view::npos;
}

} // namespace lp55::assembler
