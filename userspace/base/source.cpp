// SPDX-License-Identifier: GPL-2.0-only
#include "base/source.hpp"

#include "base/characters.hpp"
#include "base/file.hpp"

#include <algorithm>
#include <array>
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

/// UTF-16 or UTF-32.
struct WideEncoding {
    std::size_t width;
    std::endian order;

    char32_t unit_at(std::string_view bytes, std::size_t index) const {
        char32_t unit = 0;
        for (std::size_t i = 0; i < width; ++i)
            unit =
                unit << 8 | byte_at(bytes, index + (order == std::endian::big ? i : width - 1 - i));
        return unit;
    }

    bool has_mark(std::string_view bytes) const {
        return bytes.size() >= width && unit_at(bytes, 0) == 0xfeff;
    }

    /// Without a byte-order mark, the encoding shows in the zero bytes of the first few characters.
    bool shows_in(std::string_view bytes) const {
        if (bytes.size() < width * width || bytes.size() % width != 0)
            return false;
        for (std::size_t i = 0; i < std::min(bytes.size(), 4 * width); i += width)
            if (const char32_t unit = unit_at(bytes, i); unit == 0 || unit > 0xff)
                return false;
        return true;
    }
};

std::optional<WideEncoding> wide_encoding_of(std::string_view bytes) {
    // The mark of UTF-32LE begins with that of UTF-16LE.
    constexpr std::array<WideEncoding, 4> encodings{{{4, std::endian::little},
                                                     {4, std::endian::big},
                                                     {2, std::endian::little},
                                                     {2, std::endian::big}}};
    for (const auto& encoding : encodings)
        if (encoding.has_mark(bytes) || encoding.shows_in(bytes))
            return encoding;
    return std::nullopt;
}

std::u32string decode_wide(std::string_view bytes, WideEncoding encoding) {
    std::u32string text;
    for (std::size_t i = 0; i + encoding.width <= bytes.size(); i += encoding.width) {
        const char32_t unit = encoding.unit_at(bytes, i);
        if ((unit & ~0x3ffU) == 0xdc00 && !text.empty() && (text.back() & ~0x3ffU) == 0xd800)
            text.back() = 0x10000 + ((text.back() & 0x3ff) << 10 | (unit & 0x3ff));
        else
            text += unit;
    }
    if (bytes.size() % encoding.width != 0)
        text += U'\ufffd';
    return text;
}

std::u32string decode_narrow(std::string_view bytes) {
    std::u32string text;
    while (!bytes.empty())
        text += take_character(bytes);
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
    return c == 0xfeff || c == 0x200b || c == 0x200e || c == 0x200f || c == 0x2060;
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
    const auto wide = wide_encoding_of(bytes_);
    text_ = normalise(wide ? decode_wide(bytes_, *wide) : decode_narrow(bytes_));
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
    const std::size_t start = line_starts_.at(number - 1);
    const std::size_t end =
        number < line_count() ? line_starts_[number] - 1 : text_.size() - text_.ends_with('\n');
    return text().substr(start, end - start);
}

Source::Position Source::position_of(std::string_view part) const {
    const std::size_t number = line_of(part);
    return {number, 1 + count_characters({line(number).data(), part.data()})};
}

std::size_t Source::line_of(std::string_view part) const {
    const auto offset = static_cast<std::size_t>(part.data() - text_.data());
    return static_cast<std::size_t>(std::ranges::upper_bound(line_starts_, offset) -
                                    line_starts_.begin());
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
