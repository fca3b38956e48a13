// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include <string>
#include <string_view>

namespace lp55::assembler {

/// What is wrong with one statement. The assembler notes it, and goes on with the next.
using StatementError = TextError;

/// Walks along one line. Blanks never matter, and everything returned is a view into the line.
class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_(text), last_(text.substr(0, 0)) {}

    bool at_end() { return rest().empty(); }
    std::string_view rest();

    /// Takes `symbol` if it comes next.
    bool accept(std::string_view symbol);
    /// Takes a run of letters, digits, '_' and '.'. Empty if none comes next.
    std::string_view take_word();
    std::string_view peek_word() const { return Scanner(*this).take_word(); }

    /// Throws a StatementError that says what was expected and what stands there instead.
    [[noreturn]] void expected(std::string_view what);
    void expect(std::string_view symbol, std::string_view what);

    /// Returns the text from the start of `first`, an earlier rest(), to the end of what was last
    /// taken.
    std::string_view since(std::string_view first) const { return {first.begin(), last_.end()}; }

private:
    std::string_view take(std::size_t length);

    std::string_view rest_;
    std::string_view last_;
};

bool is_name(std::string_view word);

} // namespace lp55::assembler
