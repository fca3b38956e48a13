// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"

#include "base/characters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <numeric>
#include <utility>

namespace lp55 {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t i = 1; i < row.size(); ++i)
            diagonal = std::exchange(
                row[i], std::min({row[i] + 1, row[i - 1] + 1, diagonal + (c == b[i - 1] ? 0 : 1)}));
    }
    return row.back();
}

} // namespace

bool is_blank(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

std::optional<unsigned> hex_digit(char c) {
    return parse_unsigned({&c, 1}, 16);
}

std::string_view trim(std::string_view text) {
    while (!text.empty() && is_blank(text.front()))
        text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back()))
        text.remove_suffix(1);
    return text;
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& c : lower)
        if (c >= 'A' && c <= 'Z')
            c = static_cast<char>(c - 'A' + 'a');
    return lower;
}

std::string_view take_token(std::string_view& text) {
    text = trim(text);
    std::size_t length = 0;
    while (length < text.size() && !is_blank(text[length]))
        ++length;
    const auto token = text.substr(0, length);
    text.remove_prefix(length);
    return token;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> fields;
    for (;;) {
        const auto end = text.find(separator);
        fields.push_back(text.substr(0, end));
        if (end == std::string_view::npos)
            return fields;
        text.remove_prefix(end + 1);
    }
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
    std::string joined;
    for (const auto& part : parts) {
        if (&part != parts.data())
            joined += separator;
        joined += part;
    }
    return joined;
}

std::optional<unsigned> parse_unsigned(std::string_view text, int base) {
    if (base == 0) {
        const bool hex = text.starts_with("0x") || text.starts_with("0X");
        base = hex ? 16 : 10;
        text.remove_prefix(hex ? 2 : 0);
    }
    unsigned value = 0;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, value, base);
    if (result.ec != std::errc{} || result.ptr != end)
        return std::nullopt;
    return value;
}

std::string_view nearest(std::string_view word, const std::vector<std::string_view>& candidates) {
    constexpr std::size_t longest = 64;
    std::string_view best;
    std::size_t least = word.size() < 4 ? 2 : 3;
    for (const auto candidate : candidates) {
        if (word.size() > longest || candidate.size() > longest)
            continue;
        if (const auto distance = edit_distance(lower_case(word), lower_case(candidate));
            distance < least) {
            least = distance;
            best = candidate;
        }
    }
    return best;
}

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const auto rest = text;
        const char32_t c = take_character(text);
        const bool is_control = (c < ' ' && c != '\t') || (c >= 0x7f && c <= 0x9f);
        // XML forbids these two.
        const bool is_no_character = c == 0xfffe || c == 0xffff;
        shown += is_control || is_no_character ? "?" : rest.substr(0, rest.size() - text.size());
    }
    return shown;
}

} // namespace lp55
