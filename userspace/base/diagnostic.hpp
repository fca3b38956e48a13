// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"
#include "base/source.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

enum class Severity { note, warning, error };

std::string_view to_string(Severity severity);

/// A place in a file, with enough of the file to show it.
struct Location {
    std::string file;
    std::size_t line = 0; ///< 0 means the file as a whole.
    std::size_t column = 0;
    std::string excerpt; ///< The line, and under it a caret.
};

/// `part` must be a view into the source's text.
Location locate(const Source& source, std::string_view part);
Location whole_file(std::string name);

struct Diagnostic {
    Severity severity;
    Location location;
    std::string message;

    /// "file:line:column: error: message", then the excerpt. It ends in a newline.
    std::string render(bool colour = false) const;
};

using Diagnostics = std::vector<Diagnostic>;

bool has_errors(const Diagnostics& diagnostics);

/// A file is wrong, in one or more places.
class SourceError : public Error {
public:
    explicit SourceError(Diagnostics diagnostics);
    SourceError(Location location, std::string message);

    const Diagnostics& diagnostics() const { return diagnostics_; }

private:
    Diagnostics diagnostics_;
};

} // namespace lp55
