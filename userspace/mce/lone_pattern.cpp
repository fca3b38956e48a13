// SPDX-License-Identifier: GPL-2.0-only
#include "mce/lone_pattern.hpp"

#include "base/strings.hpp"

#include <algorithm>

namespace lp55::mce {
namespace {

constexpr std::size_t numeric_fields = 3;

bool is_program(std::string_view field) {
    field = trim(field);
    return !field.empty() && field.size() % 4 == 0 &&
           std::ranges::all_of(field, [](char c) { return hex_digit(c).has_value(); });
}

bool is_pattern_value(std::string_view value) {
    const auto fields = split(value.substr(0, 2000), ';');
    const auto is_number = [](std::string_view field) {
        return parse_unsigned(trim(field)).has_value();
    };
    return fields.size() > numeric_fields &&
           std::all_of(fields.begin(), fields.begin() + numeric_fields, is_number) &&
           std::any_of(fields.begin() + numeric_fields, fields.end(), is_program);
}

} // namespace

std::vector<Entry> lone_pattern_lines(const Source& source) {
    SharedSource shared;
    std::vector<Entry> entries;
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        auto line = trim(source.line(number));
        if (line.empty() || line.starts_with('#') || line.starts_with("LEDPatterns="))
            continue;
        const auto equals = line.find('=');
        if (!is_pattern_value(line.substr(equals + 1)))
            return {};
        if (!shared)
            shared = std::make_shared<const Source>(source);
        line = trim(shared->line(number));
        entries.push_back({shared, number,
                           trim(line.substr(0, equals == std::string_view::npos ? 0 : equals)),
                           trim(line.substr(equals + 1))});
    }
    return entries;
}

const Section& section_of(const Entry& line) {
    const auto fields = split_list(line);
    const auto& first = fields.at(numeric_fields).text;
    // Only the LP5523 has a mux, and its mono patterns begin by using it.
    if (fields.size() == numeric_fields + 1)
        return find_section(lower_case(trim(first)).starts_with('9') ? "N950" : "N9");
    return find_section(is_program(first) ? "N810" : "N900");
}

} // namespace lp55::mce
