// SPDX-License-Identifier: GPL-2.0-only
#include "mce/raw_lines.hpp"

#include "base/characters.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"

#include <algorithm>

namespace lp55::mce {
namespace {

std::string as_we_read(std::string_view bytes) {
    return std::string(Source("", std::string(bytes)).text());
}

/// Blank, a comment, a group or a key.
bool has_known_shape(std::string_view line) {
    line = trim(line);
    return line.empty() || line.starts_with('#') ||
           (line.starts_with('[') && line.ends_with(']')) ||
           line.find('=') != std::string_view::npos;
}

} // namespace

std::vector<std::string_view> raw_lines(const Source& source) {
    std::vector<std::string_view> lines;
    if (source.bytes().find('\0') != std::string::npos)
        return lines;
    for (auto line : split(source.bytes(), '\n')) {
        if (line.ends_with('\r'))
            line.remove_suffix(1);
        for (const auto part : split(line, '\r'))
            lines.push_back(part);
    }
    return lines;
}

bool is_utf8(std::string_view bytes) {
    for (auto rest = bytes; !rest.empty();)
        if (const char32_t c = take_character(rest); (c >= 0xd800 && c <= 0xdfff) || c > 0x10ffff)
            return false;
    return lp55::is_utf8(bytes);
}

bool has_odd_space(std::string_view bytes) {
    while (!bytes.empty()) {
        const auto rest = bytes;
        if (take_character(bytes) >= 0x80 &&
            trim(as_we_read(rest.substr(0, rest.size() - bytes.size()))).empty())
            return true;
    }
    return false;
}

Diagnostics find_hidden_line_errors(const KeyFile& file) {
    constexpr std::size_t max_errors = 100;
    const Source& source = *file.source;
    const auto lines = raw_lines(source);
    Diagnostics errors;
    for (std::size_t i = 0; i < lines.size() && errors.size() < max_errors; ++i)
        if (!has_known_shape(lines[i]) && has_known_shape(as_we_read(lines[i])))
            errors.push_back({Severity::error,
                              locate(source, source.line(std::min(i + 1, source.line_count()))),
                              {Diag::invisible_character,
                               "this line contains a non-breaking space or an invisible character; "
                               "MCE will reject the whole file"}});
    return errors;
}

} // namespace lp55::mce
