// SPDX-License-Identifier: GPL-2.0-only
#include "mce/key_file.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace lp55::mce {
namespace {

std::string_view without_leading_blanks(std::string_view text) {
    while (!text.empty() && is_blank(text.front()))
        text.remove_prefix(1);
    return text;
}

Diagnostic rejection(Location location, std::string_view cause) {
    return {Severity::error,
            std::move(location),
            {Diag::invalid_key_file, fmt::format("{}; MCE will reject the whole file", cause)}};
}

Diagnostics find_encoding_errors(const Source& source) {
    const std::string_view bytes = source.bytes();
    const char* cause =
        bytes.starts_with("\xef\xbb\xbf")
            ? "the file begins with a byte-order mark (save it as UTF-8 without one)"
        : bytes.find('\0') != std::string_view::npos
            ? "the file is UTF-16 or contains a NUL byte (save it as UTF-8)"
        : source.line_count() > 1 && bytes.find('\n') == std::string_view::npos
            ? "the lines end in CR alone (save the file with Unix line endings)"
            : nullptr;
    if (cause == nullptr)
        return {};
    return {rejection(locate(source, source.text().substr(0, 0)), cause)};
}

} // namespace

KeyFile::KeyFile(Source text)
    : source(std::make_shared<const Source>(std::move(text))),
      encoding_errors(find_encoding_errors(*source)) {
    constexpr std::size_t max_errors = 100;
    const auto reject = [&](std::string_view where, std::string_view cause) {
        if (syntax_errors.size() < max_errors)
            syntax_errors.push_back(rejection(locate(*source, where), cause));
    };
    for (std::size_t number = 1; number <= source->line_count(); ++number) {
        const auto line = without_leading_blanks(source->line(number));
        const auto equals = line.find('=');
        const auto close = line.find(']');
        if (line.empty() || line.starts_with('#'))
            continue;
        if (line.starts_with('[') && close != std::string_view::npos) {
            const auto name = line.substr(1, close - 1);
            if (!trim(line.substr(close + 1)).empty())
                reject(line.substr(close + 1), "unexpected text after the group's ']'");
            else if (name.empty() || name.find('[') != std::string_view::npos)
                reject(line, "invalid group name");
            groups.push_back({name, number, {}});
        } else if (equals == std::string_view::npos) {
            const bool follows_entry = !groups.empty() && !groups.back().entries.empty() &&
                                       groups.back().entries.back().line == number - 1;
            if (line.starts_with(';') && !(line.size() > 1 && hex_digit(line[1]))) {
                reject(line, "invalid comment (a comment must begin with '#')");
            } else {
                reject(line,
                       follows_entry
                           ? "this line has no '=' (if it continues the line above, join the two)"
                           : "this line is neither [Group], Key=value nor a comment");
                if (follows_entry)
                    groups.back().entries.back().is_wrapped = true;
            }
        } else if (equals == 0) {
            reject(line, "missing key name before '='");
        } else if (groups.empty()) {
            reject(line, "missing [Group] line before the first key");
        } else {
            const auto key = trim(line.substr(0, equals));
            const auto open = key.find('[');
            const bool is_translation =
                open != 0 && key.find_first_of("[]", open + 1) == key.size() - 1;
            if (key.find_first_of("[]") != std::string_view::npos &&
                (open == std::string_view::npos || !is_translation))
                reject(key, "a key name cannot contain a bracket");
            groups.back().entries.push_back(
                {source, number, key, without_leading_blanks(line.substr(equals + 1))});
        }
    }
}

const Entry* KeyFile::find(std::string_view group, std::string_view key) const {
    const Entry* found = nullptr;
    for (const auto& each : groups)
        if (each.name == group)
            for (const auto& entry : each.entries)
                if (entry.key == key)
                    found = &entry;
    return found;
}

std::vector<Item> split_list(const Entry& entry) {
    constexpr std::string_view escapes = ";sntr\\";
    constexpr std::string_view meanings = "; \n\t\r\\";
    const std::string_view value = entry.value;
    std::vector<Item> items;
    items.reserve(static_cast<std::size_t>(std::ranges::count(value, ';')) + 1);
    std::string text;
    std::size_t begin = 0;
    for (std::size_t i = 0; i < value.size(); ++i) {
        if (value[i] == ';') {
            items.push_back({std::exchange(text, ""), value.substr(begin, i - begin)});
            begin = i + 1;
        } else if (value[i] != '\\') {
            text += value[i];
        } else if (++i < value.size() && escapes.find(value[i]) != std::string_view::npos) {
            text += meanings[escapes.find(value[i])];
        } else {
            throw SourceError(locate(*entry.source, value.substr(i - 1)),
                              {Diag::malformed_pattern,
                               "invalid escape sequence (a backslash must be followed "
                               "by ';', s, n, t, r or another backslash)"});
        }
    }
    if (begin < value.size())
        items.push_back({text, value.substr(begin)});
    return items;
}

} // namespace lp55::mce
