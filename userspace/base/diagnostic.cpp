// SPDX-License-Identifier: GPL-2.0-only
#include "base/diagnostic.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace lp55 {
namespace {

/// Of a long line, such as a whole program in hex, this much is shown on each side of the caret.
constexpr std::size_t context = 72;

std::string_view leading_characters(std::string_view text, std::size_t count) {
    std::size_t bytes = 0;
    while (count-- > 0 && bytes < text.size())
        bytes += first_character(text.substr(bytes)).size();
    return text.substr(0, bytes);
}

std::string_view trailing_characters(std::string_view text, std::size_t count) {
    constexpr std::size_t longest_character = 4;
    text.remove_prefix(text.size() - std::min(text.size(), count * longest_character));
    while (count_characters(text) > count ||
           (!text.empty() && count_characters(text.substr(0, 1)) == 0))
        text.remove_prefix(1);
    return text;
}

/// `part` begins in `line`, or just after it.
std::string excerpt(std::string_view line, std::string_view part) {
    const auto offset = std::min(static_cast<std::size_t>(part.data() - line.data()), line.size());
    const auto before = trailing_characters(line.substr(0, offset), context - 1);
    const auto after = leading_characters(line.substr(offset), context);

    std::string indent;
    for (auto rest = before; !rest.empty(); rest.remove_prefix(first_character(rest).size()))
        indent += rest.front() == '\t' ? '\t' : ' ';
    const std::size_t underlined = count_characters(after.substr(0, part.size()));
    return fmt::format("    {}{}\n    {}^{}\n", printable(before), printable(after), indent,
                       std::string(underlined > 0 ? underlined - 1 : 0, '~'));
}

std::string render_all(const Diagnostics& diagnostics) {
    std::string text;
    for (const auto& diagnostic : diagnostics)
        text += diagnostic.render();
    return text;
}

Problem first_error(const Diagnostics& diagnostics) {
    const auto found = std::ranges::find(diagnostics, Severity::error, &Diagnostic::severity);
    return found != diagnostics.end() ? Problem(*found) : Problem();
}

} // namespace

std::string to_string(Diag code) {
    constexpr std::array names{
#define LP55_NAME(name) #name,
        LP55_DIAGNOSTIC_CODES(LP55_NAME)
#undef LP55_NAME
    };
    std::string name = names.at(static_cast<std::size_t>(code));
    std::ranges::replace(name, '_', '-');
    return name;
}

std::string_view to_string(Severity severity) {
    return severity == Severity::error     ? "error"
           : severity == Severity::warning ? "warning"
                                           : "note";
}

Location locate(const Source& source, std::string_view part) {
    const auto [line, column] = source.position_of(part);
    const auto end = source.position_of(part.substr(part.size()));
    return {source.name(), line, column, excerpt(source.line(line), part), end.line, end.column};
}

Location whole_file(std::string name) {
    return {std::move(name), 0, 0, ""};
}

std::string Diagnostic::render(DiagnosticStyle style) const {
    std::string place = printable(location.file);
    if (location.line != 0)
        place += fmt::format(":{}:{}", location.line, location.column);
    std::string label = fmt::format("{}:", to_string(severity));
    if (style.colour) {
        const int ansi = severity == Severity::error ? 31 : severity == Severity::warning ? 35 : 36;
        label = fmt::format("\033[1;{}m{}\033[0m", ansi, label);
    }
    const std::string tag = style.shows_code ? fmt::format(" [{}]", to_string(code)) : "";
    return fmt::format("{}: {} {}{}\n{}", place, label, printable(text()), tag, location.excerpt);
}

bool has_errors(const Diagnostics& diagnostics) {
    return std::any_of(diagnostics.begin(), diagnostics.end(),
                       [](const Diagnostic& each) { return each.severity == Severity::error; });
}

SourceError::SourceError(Diagnostics diagnostics)
    : Error(render_all(diagnostics), first_error(diagnostics)),
      diagnostics_(std::move(diagnostics)) {}

SourceError::SourceError(Location location, Problem problem)
    : SourceError(Diagnostics{{Severity::error, std::move(location), std::move(problem)}}) {}

} // namespace lp55
