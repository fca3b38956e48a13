// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/problem.hpp"
#include "compiler/front/lexer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

namespace lp55::compiler {

/// Walks along tokens, the last of which is file_end.
class Cursor {
public:
    explicit Cursor(std::span<const Token> tokens) : rest_(tokens), last_(tokens.data()) {}

    const Token& peek() const { return rest_.front(); }
    const Token& peek(std::size_t ahead) const { return rest_[std::min(ahead, rest_.size() - 1)]; }
    bool at(Token::Kind kind) const { return peek().kind == kind; }
    const Token& last() const { return *last_; }
    /// What has been taken since `earlier`, a copy of this.
    std::span<const Token> since(const Cursor& earlier) const {
        return earlier.rest_.first(earlier.rest_.size() - rest_.size());
    }

    const Token& take() {
        last_ = rest_.data();
        if (rest_.size() > 1)
            rest_ = rest_.subspan(1);
        return *last_;
    }

    bool accept(std::string_view text) {
        const bool matches = peek().text == text;
        if (matches)
            take();
        return matches;
    }

    /// Takes `text` even if it is on a later line.
    bool accept_below(std::string_view text) {
        Cursor ahead = *this;
        ahead.skip_line_ends();
        const bool matches = ahead.accept(text);
        if (matches)
            *this = ahead;
        return matches;
    }

    bool at_statement_end() const {
        return at(Token::Kind::line_end) || at(Token::Kind::file_end) || peek().text == "}";
    }

    void skip_line_ends() {
        while (at(Token::Kind::line_end))
            take();
    }

    [[noreturn]] void expected(std::string_view what) const {
        throw CompileError(
            peek().where,
            {Diag::syntax_error,
             fmt::format("expected {}, but {}", what,
                         at(Token::Kind::file_end)   ? "the file ends"
                         : at(Token::Kind::line_end) ? "the statement ends"
                                                     : fmt::format("found '{}'", peek().where))});
    }

    void expect(std::string_view text, std::string_view example = "") {
        if (!accept(text))
            expected(example.empty() ? fmt::format("'{}'", text)
                                     : fmt::format("'{}', as in '{}'", text, example));
    }

    const Token& expect(Token::Kind kind, std::string_view what) {
        if (!at(kind))
            expected(what);
        return take();
    }

private:
    std::span<const Token> rest_;
    const Token* last_;
};

} // namespace lp55::compiler
