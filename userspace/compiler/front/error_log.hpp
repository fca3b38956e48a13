// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/front/lexer.hpp"

#include <span>

namespace lp55::compiler {

/// Collects a source's errors and warnings. The body of a part or a chase is read many times, so
/// only the first for each place is kept.
class ErrorLog {
public:
    /// Starts with the errors of the `invalid` tokens.
    ErrorLog(const Source& source, std::span<const Token> tokens);

    /// Throws SourceError if it is not worth reading on.
    void error(const CompileError& error);
    void warning(std::string_view where, Problem problem);

    /// Returns the warnings. Throws SourceError if there is an error.
    Diagnostics finish();

private:
    [[noreturn]] void give_up();

    const Source& source_;
    std::vector<CompileError> errors_;
    std::size_t lexical_errors_ = 0;
    std::vector<const char*> warned_places_;
    Diagnostics warnings_;
};

} // namespace lp55::compiler
