// SPDX-License-Identifier: GPL-2.0-only
#include "patterns/raw_lines.hpp"

#include "base/strings.hpp"

#include <algorithm>
#include <bit>

namespace lp55::mce {
namespace {

std::string as_we_read(std::string_view bytes) {
    return std::string(Source("", std::string(bytes)).text());
}

bool is_ascii(char c) {
    return static_cast<unsigned char>(c) < 0x80;
}

/// Continuation bytes after an ASCII one are no part of it.
std::string_view first_raw_character(std::string_view bytes) {
    return is_ascii(bytes.front()) ? bytes.substr(0, 1) : first_character(bytes);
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
    while (!bytes.empty()) {
        const auto character = first_raw_character(bytes);
        const auto lead = static_cast<unsigned char>(character.front());
        const auto length = static_cast<std::size_t>(std::countl_one(lead));
        if (length != 0) {
            if (lead < 0xc2 || lead > 0xf4 || character.size() != length)
                return false;
            // Overlong forms, surrogates, and what lies beyond Unicode.
            const auto next = static_cast<unsigned char>(character[1]);
            if ((lead == 0xe0 && next < 0xa0) || (lead == 0xed && next > 0x9f) ||
                (lead == 0xf0 && next < 0x90) || (lead == 0xf4 && next > 0x8f))
                return false;
        }
        bytes.remove_prefix(character.size());
    }
    return true;
}

bool has_odd_space(std::string_view bytes) {
    while (!bytes.empty()) {
        const auto character = first_raw_character(bytes);
        if (!is_ascii(character.front()) && trim(as_we_read(character)).empty())
            return true;
        bytes.remove_prefix(character.size());
    }
    return false;
}

Diagnostics find_hidden_line_errors(const KeyFile& file) {
    constexpr std::size_t most_errors = 100;
    const Source& source = *file.source;
    const auto lines = raw_lines(source);
    Diagnostics errors;
    for (std::size_t i = 0; i < lines.size() && errors.size() < most_errors; ++i)
        if (!has_known_shape(lines[i]) && has_known_shape(as_we_read(lines[i])))
            errors.push_back({Severity::error,
                              locate(source, source.line(std::min(i + 1, source.line_count()))),
                              "this line has a non-breaking space or an invisible character; MCE "
                              "will reject the whole file"});
    return errors;
}

} // namespace lp55::mce
