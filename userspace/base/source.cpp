// SPDX-License-Identifier: GPL-2.0-only
#include "base/source.hpp"

#include "base/file.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <unistd.h>

namespace lp55 {
namespace {

char32_t byte_at(std::string_view bytes, std::size_t index) {
    return static_cast<unsigned char>(bytes[index]);
}

bool is_continuation(char byte) {
    return (static_cast<unsigned char>(byte) & 0xc0) == 0x80;
}

std::optional<std::endian> utf16_byte_order(std::string_view bytes) {
    if (bytes.starts_with("\xff\xfe"))
        return std::endian::little;
    if (bytes.starts_with("\xfe\xff"))
        return std::endian::big;
    // Without a mark, it shows in the zero byte of each leading ASCII character.
    const auto zeros_from = [&](std::size_t first) {
        for (std::size_t i = 0; i < std::min<std::size_t>(bytes.size(), 8); ++i)
            if ((bytes[i] == 0) != (i % 2 == first))
                return false;
        return bytes.size() >= 4 && bytes.size() % 2 == 0;
    };
    if (zeros_from(1))
        return std::endian::little;
    if (zeros_from(0))
        return std::endian::big;
    return std::nullopt;
}

std::u32string decode_utf16(std::string_view bytes, std::endian order) {
    const std::size_t high = order == std::endian::big ? 0 : 1;
    std::u32string text;
    for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
        const char32_t unit = byte_at(bytes, i + high) << 8 | byte_at(bytes, i + 1 - high);
        if ((unit & 0xfc00) == 0xdc00 && !text.empty() && (text.back() & ~0x3ffU) == 0xd800)
            text.back() = 0x10000 + ((text.back() & 0x3ff) << 10 | (unit & 0x3ff));
        else
            text += unit;
    }
    if (bytes.size() % 2 != 0)
        text += U'\ufffd';
    return text;
}

/// A byte that is not part of a UTF-8 sequence is taken as Latin-1.
std::u32string decode_utf8(std::string_view bytes) {
    std::u32string text;
    while (!bytes.empty()) {
        const auto length =
            static_cast<std::size_t>(std::countl_one(static_cast<unsigned char>(bytes[0])));
        if (length < 2 || length > 4 || first_character(bytes).size() < length) {
            text += byte_at(bytes, 0);
            bytes.remove_prefix(1);
            continue;
        }
        char32_t character = byte_at(bytes, 0) & (0x7fU >> length);
        for (std::size_t i = 1; i < length; ++i)
            character = character << 6 | (byte_at(bytes, i) & 0x3f);
        text += character;
        bytes.remove_prefix(length);
    }
    return text;
}

void append_utf8(std::string& text, char32_t character) {
    if (character > 0x10ffff || (character >= 0xd800 && character <= 0xdfff))
        character = U'\ufffd';
    if (character < 0x80) {
        text += static_cast<char>(character);
        return;
    }
    int following = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    text += static_cast<char>(0xff80U >> following | character >> (6 * following));
    while (following-- > 0)
        text += static_cast<char>(0x80 | (character >> (6 * following) & 0x3f));
}

bool is_unusual_space(char32_t c) {
    return c == 0xa0 || (c >= 0x2000 && c <= 0x200a) || c == 0x202f || c == 0x3000;
}

bool is_invisible(char32_t c) {
    return c == 0xfeff || c == 0x200b;
}

std::string normalise(std::u32string_view characters) {
    // DOS editors end a file with Ctrl-Z, and C programs with a NUL.
    while (characters.ends_with(U'\x1a') || characters.ends_with(U'\0'))
        characters.remove_suffix(1);
    std::string text;
    char32_t previous = 0;
    for (const char32_t c : characters) {
        if (c == '\r')
            text += '\n';
        else if (is_unusual_space(c))
            text += ' ';
        else if (!is_invisible(c) && !(c == '\n' && previous == '\r'))
            append_utf8(text, c);
        previous = c;
    }
    return text;
}

} // namespace

Source::Source(std::string name, std::string bytes)
    : name_(std::move(name)), bytes_(std::move(bytes)), line_starts_{0} {
    const auto order = utf16_byte_order(bytes_);
    text_ = normalise(order ? decode_utf16(bytes_, *order) : decode_utf8(bytes_));
    for (std::size_t i = 0; i + 1 < text_.size(); ++i)
        if (text_[i] == '\n')
            line_starts_.push_back(i + 1);
}

Source Source::read(const std::string& path) {
    if (path == "-")
        return {"<stdin>", read_all(STDIN_FILENO, "standard input", max_source_bytes)};
    return {path, read_file(path, max_source_bytes)};
}

std::string_view Source::line(std::size_t number) const {
    const auto rest = text().substr(line_starts_.at(number - 1));
    return rest.substr(0, rest.find('\n'));
}

Source::Position Source::position_of(std::string_view part) const {
    const auto offset = static_cast<std::size_t>(part.data() - text_.data());
    const auto next = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
    const auto start = *(next - 1);
    return {static_cast<std::size_t>(next - line_starts_.begin()),
            1 + count_characters(text().substr(start, offset - start))};
}

std::size_t count_characters(std::string_view utf8) {
    return utf8.size() -
           static_cast<std::size_t>(std::count_if(utf8.begin(), utf8.end(), is_continuation));
}

std::string_view first_character(std::string_view utf8) {
    std::size_t length = 1;
    while (length < std::min<std::size_t>(utf8.size(), 4) && is_continuation(utf8[length]))
        ++length;
    return utf8.substr(0, length);
}

} // namespace lp55
