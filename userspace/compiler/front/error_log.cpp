// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/error_log.hpp"

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

constexpr std::size_t max_reported = 20;

} // namespace

ErrorLog::ErrorLog(const Source& source, std::span<const Token> tokens) : source_(source) {
    bool statement_has_error = false;
    for (const Token& token : tokens) {
        if (token.kind == Token::Kind::line_end)
            statement_has_error = false;
        else if (token.kind == Token::Kind::invalid && errors_.size() <= max_reported &&
                 !std::exchange(statement_has_error, true))
            errors_.push_back(lexical_error(token));
    }
    lexical_errors_ = errors_.size();
}

void ErrorLog::error(const CompileError& error) {
    const auto next = std::ranges::find_if(
        errors_, [&](const CompileError& each) { return each.where.data() >= error.where.data(); });
    const bool is_limit = error.problem.code == Diag::limit_exceeded;
    if (is_limit || next == errors_.end() || next->where.data() != error.where.data())
        errors_.insert(next, error);
    // The lexer's errors may all be further down, so they do not count here.
    if (is_limit || errors_.size() - lexical_errors_ > max_reported)
        give_up();
}

void ErrorLog::warning(std::string_view where, Problem problem) {
    if (warnings_.size() == max_reported || std::ranges::count(warned_places_, where.data()) > 0)
        return;
    warned_places_.push_back(where.data());
    warnings_.emplace_back(Severity::warning, locate(source_, where), std::move(problem));
}

Diagnostics ErrorLog::finish() {
    if (!errors_.empty())
        give_up();
    return std::move(warnings_);
}

void ErrorLog::give_up() {
    Diagnostics all;
    for (const CompileError& error :
         std::span(errors_).first(std::min(errors_.size(), max_reported)))
        all.emplace_back(Severity::error, locate(source_, error.where), error.problem);
    if (errors_.size() > max_reported)
        all.emplace_back(Severity::error, whole_file(source_.name()),
                         Problem{Diag::too_many_errors, "too many errors; giving up"});
    throw SourceError(std::move(all));
}

} // namespace lp55::compiler
