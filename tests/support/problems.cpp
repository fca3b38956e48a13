// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/problems.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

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
namespace {

constexpr std::array every_code{
#define LP55_CODE(name) Diag::name,
    LP55_DIAGNOSTIC_CODES(LP55_CODE)
#undef LP55_CODE
};

/// `place` is "file" or "file:line:column".
Location parse_location(std::string_view place) {
    auto parts = split(place, ':');
    if (parts.size() < 3)
        return whole_file(std::string(place));
    const auto column = parse_unsigned(parts.back());
    parts.pop_back();
    const auto line = parse_unsigned(parts.back());
    parts.pop_back();
    return {fmt::to_string(fmt::join(parts, ":")), line.value_or(0), column.value_or(0), ""};
}

std::optional<Diagnostic> parse_diagnostic(std::string_view line) {
    const auto code = std::ranges::find_if(
        every_code, [&](Diag each) { return line.ends_with(" [" + to_string(each) + "]"); });
    if (code == every_code.end())
        return std::nullopt;
    line = line.substr(0, line.rfind(" ["));
    for (const Severity severity : {Severity::error, Severity::warning, Severity::note}) {
        const auto label = fmt::format(": {}: ", to_string(severity));
        if (const auto at = line.find(label); at != std::string_view::npos)
            return Diagnostic(severity, parse_location(line.substr(0, at)),
                              {*code, std::string(line.substr(at + label.size()))});
    }
    return std::nullopt;
}

} // namespace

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

Diagnostics diagnostics_of(const Outcome& outcome) {
    Diagnostics found;
    for (const auto line : split(outcome.errors, '\n'))
        if (const auto diagnostic = parse_diagnostic(line))
            found.push_back(*diagnostic);
    return found;
}

testing::Matcher<const Outcome&> reports(const DiagnosticMatcher& matcher) {
    return testing::ResultOf([](const Outcome& outcome) { return diagnostics_of(outcome); },
                             testing::Contains(matcher));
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
