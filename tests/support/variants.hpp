// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <bit>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lp55::test {

/// Puts `replacement` for each `wanted`, but not between double quotes.
inline std::string with_each(std::string_view text, char wanted, std::string_view replacement) {
    std::string changed;
    bool quoted = false;
    for (const char c : text) {
        quoted = c != '\n' && quoted != (c == '"');
        changed += c == wanted && !quoted ? replacement : std::string_view(&c, 1);
    }
    return changed;
}

/// ASCII as UTF-16 (a `width` of 2) or UTF-32 (4), with no byte-order mark.
inline std::string widened(std::string_view ascii, std::size_t width, std::endian order) {
    std::string wide;
    for (const char c : ascii) {
        if (static_cast<unsigned char>(c) > 0x7f)
            throw std::invalid_argument("the sample must be ASCII");
        std::string unit(width, '\0');
        (order == std::endian::little ? unit.front() : unit.back()) = c;
        wide += unit;
    }
    return wide;
}

/// The name and the bytes of each other way in which editors and web pages give us `text`, which
/// is ASCII and ends in a newline. None of them changes its meaning, whatever its format.
inline std::vector<std::pair<std::string, std::string>> saved_otherwise(std::string_view text) {
    using enum std::endian;
    const std::string plain(text);
    const std::string crlf = with_each(text, '\n', "\r\n");
    return {
        {"CRLF", crlf},
        {"CR", with_each(text, '\n', "\r")},
        {"byte-order mark", "\xef\xbb\xbf" + plain},
        {"byte-order mark and CRLF", "\xef\xbb\xbf" + crlf},
        {"UTF-16LE", "\xff\xfe" + widened(crlf, 2, little)},
        {"UTF-16BE", "\xfe\xff" + widened(text, 2, big)},
        {"UTF-16LE with no mark", widened(text, 2, little)},
        {"UTF-16BE with no mark", widened(text, 2, big)},
        {"UTF-32LE", std::string("\xff\xfe\0\0", 4) + widened(text, 4, little)},
        {"UTF-32BE", std::string("\0\0\xfe\xff", 4) + widened(text, 4, big)},
        {"UTF-32LE with no mark", widened(text, 4, little)},
        {"tabs", with_each(text, ' ', "\t")},
        {"blanks at line ends", with_each(text, '\n', " \t\n")},
        {"blank lines", "\n" + with_each(text, '\n', "\n\n")},
        {"no final newline", plain.substr(0, plain.find_last_not_of('\n') + 1)},
        {"Ctrl-Z at the end", crlf + "\x1a"},
        {"non-breaking spaces", with_each(text, ' ', "\xc2\xa0")},
        {"non-breaking spaces in Latin-1", with_each(text, ' ', "\xa0")},
    };
}

} // namespace lp55::test
