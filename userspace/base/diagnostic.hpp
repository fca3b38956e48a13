// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/problem.hpp"
#include "base/source.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

enum class Severity { note, warning, error };

std::string_view to_string(Severity severity);

/// A range of characters in a file, with enough of the file to show it.
struct Location {
    std::string file;
    std::size_t line = 0; ///< 0 means the file as a whole.
    std::size_t column = 0;
    std::string excerpt; ///< The line, and under it a caret.
    std::size_t end_line = 0;
    std::size_t end_column = 0; ///< Of the first character after the range.
};

/// `part` must be a view into the source's text.
Location locate(const Source& source, std::string_view part);
Location whole_file(std::string name);

struct DiagnosticStyle {
    bool colour = false;
    bool shows_code = false;
};

struct Diagnostic : Problem {
    Diagnostic(Severity its_severity, Location its_location, Problem problem)
        : Problem(std::move(problem)), severity(its_severity), location(std::move(its_location)) {}

    Severity severity;
    Location location;

    /// Returns text such as "file:line:column: error: message; hint [code]", then the excerpt. It
    /// ends in a newline.
    std::string render(DiagnosticStyle style = {}) const;
};

using Diagnostics = std::vector<Diagnostic>;

bool has_errors(const Diagnostics& diagnostics);

/// A file is wrong, in one or more places. problem() is the first error, without its place.
class SourceError : public Error {
public:
    explicit SourceError(Diagnostics diagnostics);
    SourceError(Location location, Problem problem);

    const Diagnostics& diagnostics() const { return diagnostics_; }

private:
    Diagnostics diagnostics_;
};

/// A problem with part of a source, from code that does not know the file. Its caller locates it.
class TextError : public std::runtime_error {
public:
    TextError(std::string_view place, Problem its_problem)
        : std::runtime_error(its_problem.message), where(place), problem(std::move(its_problem)) {}

    std::string_view where; ///< A view into the source.
    Problem problem;
};

} // namespace lp55
