// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

#include <functional>
#include <optional>

// The wording of a diagnostic may change, so tests match its code, and at most the names and
// figures that it must give.
namespace lp55 {

void PrintTo(Diag code, std::ostream* out);
void PrintTo(Severity severity, std::ostream* out);
void PrintTo(const Problem& problem, std::ostream* out);
void PrintTo(const Diagnostic& diagnostic, std::ostream* out);

} // namespace lp55

namespace lp55::test {

/// The Error that `action` throws. For a SourceError, that is its first error.
std::optional<Problem> problem_of(const std::function<void()>& action);
/// All diagnostics of the SourceError that `action` throws.
Diagnostics diagnostics_of(const std::function<void()>& action);

/// Matches a Problem or a Diagnostic that has this code, and mentions each of the facts.
class IsProblem {
public:
    using is_gtest_matcher = void;

    template <typename... Facts>
    explicit IsProblem(Diag code, const Facts&... facts) : code_(code), facts_{facts...} {}

    bool MatchAndExplain(const Problem& problem, std::ostream*) const;
    bool MatchAndExplain(const std::optional<Problem>& problem, std::ostream*) const;
    void DescribeTo(std::ostream* out) const;
    void DescribeNegationTo(std::ostream* out) const;

private:
    Diag code_;
    std::vector<std::string> facts_;
};

using DiagnosticMatcher = testing::Matcher<const Diagnostic&>;

DiagnosticMatcher has_severity(Severity severity, const IsProblem& problem);
/// A column of 0 matches any.
DiagnosticMatcher at_line(std::size_t line, std::size_t column, const DiagnosticMatcher& matcher);

template <typename... Facts>
DiagnosticMatcher is_error(Diag code, const Facts&... facts) {
    return has_severity(Severity::error, IsProblem(code, facts...));
}

template <typename... Facts>
DiagnosticMatcher is_warning(Diag code, const Facts&... facts) {
    return has_severity(Severity::warning, IsProblem(code, facts...));
}

template <typename... Facts>
DiagnosticMatcher is_note(Diag code, const Facts&... facts) {
    return has_severity(Severity::note, IsProblem(code, facts...));
}

/// Reads back what a command printed on standard error. The hint stays part of the message.
Diagnostics diagnostics_of(const Outcome& outcome);
/// Matches the outcome of a command that printed such a diagnostic.
testing::Matcher<const Outcome&> reports(const DiagnosticMatcher& matcher);

} // namespace lp55::test
