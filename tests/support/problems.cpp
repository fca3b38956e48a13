// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/problems.hpp"

#include <algorithm>

namespace lp55 {

void PrintTo(Diag code, std::ostream* out) {
    *out << to_string(code);
}

void PrintTo(Severity severity, std::ostream* out) {
    *out << to_string(severity);
}

void PrintTo(const Problem& problem, std::ostream* out) {
    *out << "[" << to_string(problem.code) << "] " << problem.text();
    if (!problem.suggested_value.empty())
        *out << " (" << problem.suggested_value << ")";
}

void PrintTo(const Diagnostic& diagnostic, std::ostream* out) {
    *out << diagnostic.location.line << ":" << diagnostic.location.column << " "
         << to_string(diagnostic.severity) << " ";
    PrintTo(static_cast<const Problem&>(diagnostic), out);
}

} // namespace lp55

namespace lp55::test {

std::optional<Problem> problem_of(const std::function<void()>& action) {
    try {
        action();
        return std::nullopt;
    } catch (const Error& error) {
        return error.problem();
    }
}

Diagnostics diagnostics_of(const std::function<void()>& action) {
    try {
        action();
        return {};
    } catch (const SourceError& error) {
        return error.diagnostics();
    }
}

bool IsProblem::MatchAndExplain(const Problem& problem, std::ostream*) const {
    const auto text = problem.text() + " " + problem.suggested_value;
    return problem.code == code_ && std::ranges::all_of(facts_, [&](const std::string& fact) {
               return !fact.empty() && text.find(fact) != std::string::npos;
           });
}

bool IsProblem::MatchAndExplain(const std::optional<Problem>& problem, std::ostream* out) const {
    return problem && MatchAndExplain(*problem, out);
}

void IsProblem::DescribeTo(std::ostream* out) const {
    *out << "is " << to_string(code_);
    for (const auto& fact : facts_)
        *out << ", mentioning '" << fact << "'";
}

void IsProblem::DescribeNegationTo(std::ostream* out) const {
    *out << "fails the test that it ";
    DescribeTo(out);
}

DiagnosticMatcher has_severity(Severity severity, const IsProblem& problem) {
    return testing::AllOf(problem, testing::Field("severity", &Diagnostic::severity, severity));
}

DiagnosticMatcher at_line(std::size_t line, std::size_t column, const DiagnosticMatcher& matcher) {
    using testing::Field;
    const auto columns =
        column == 0 ? testing::A<std::size_t>() : testing::Matcher<std::size_t>(column);
    return testing::AllOf(
        matcher,
        Field(&Diagnostic::location, testing::AllOf(Field("line", &Location::line, line),
                                                    Field("column", &Location::column, columns))));
}

} // namespace lp55::test
