// SPDX-License-Identifier: GPL-2.0-only
#include "base/characters.hpp"

#include "base/source.hpp"

#include <fmt/format.h>

#include <array>
#include <bit>

namespace lp55 {
namespace {

/// Windows puts its dashes and quotes where Latin-1 has control characters.
std::string_view advice_on(char32_t c) {
    if ((c >= 0x2010 && c <= 0x2015) || c == 0x2212 || c == 0x96 || c == 0x97)
        return ", a typographic dash; type -";
    if ((c >= 0x2018 && c <= 0x201f) || (c >= 0x91 && c <= 0x94))
        return ", a typographic quotation mark";
    if (c == 0x2026 || c == 0x85)
        return ", an ellipsis";
    if (c == 0xd7)
        return ", a multiplication sign; type x";
    return c == 0xad ? ", a soft hyphen" : "";
}

} // namespace

char32_t take_character(std::string_view& bytes) {
    constexpr std::array<char32_t, 5> least_of_length{0, 0, 0x80, 0x800, 0x10000};
    const auto first = static_cast<unsigned char>(bytes.front());
    const auto length = static_cast<std::size_t>(std::countl_one(first));
    if (length >= 2 && length <= 4 && first_character(bytes).size() >= length) {
        char32_t character = first & (0x7fU >> length);
        for (const char following : bytes.substr(1, length - 1))
            character = character << 6 | (static_cast<unsigned char>(following) & 0x3fU);
        if (character >= least_of_length.at(length)) {
            bytes.remove_prefix(length);
            return character;
        }
    }
    bytes.remove_prefix(1);
    return first;
}

bool is_utf8(std::string_view bytes) {
    while (!bytes.empty())
        if (const auto size = bytes.size();
            take_character(bytes) >= 0x80 && bytes.size() == size - 1)
            return false;
    return true;
}

std::string quote_character(std::string_view utf8) {
    const auto shown = first_character(utf8);
    const char32_t character = take_character(utf8);
    if (character >= ' ' && character <= '~')
        return fmt::format("'{}'", shown);
    return fmt::format("'{}' (U+{:04X}{})", shown, static_cast<unsigned>(character),
                       advice_on(character));
}

} // namespace lp55
