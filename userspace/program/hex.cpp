// SPDX-License-Identifier: GPL-2.0-only
#include "program/hex.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

namespace lp55 {
namespace {

/// No chip has more than 256, and padding cannot explain this many.
constexpr std::size_t max_words = 4096;

std::string_view take_token(std::string_view& line) {
    line = trim(line);
    std::size_t length = 0;
    while (length < line.size() && !is_blank(line[length]))
        ++length;
    const auto token = line.substr(0, length);
    line.remove_prefix(length);
    return token;
}

class HexReader {
public:
    explicit HexReader(const Source& source) : source_(source) { image_.name = source.name(); }

    Image read() {
        for (std::size_t number = 1; number <= source_.line_count(); ++number) {
            auto line = source_.line(number);
            line = trim(line.substr(0, line.find_first_of("#;")));
            if (line.starts_with('@'))
                read_segment(line);
            else if (line.starts_with(':'))
                fail(line.substr(0, 1), "this is Intel HEX; TI's .hex holds plain bytes");
            else
                while (!line.empty())
                    read_bytes(take_token(line));
        }
        if (!unpaired_byte_.empty())
            fail(unpaired_byte_, "the last word has only one byte; a word is four hex digits");
        if (image_.words.empty())
            throw SourceError(whole_file(source_.name()), "there is no program in the file");
        return std::move(image_);
    }

private:
    [[noreturn]] void fail(std::string_view where, std::string message) const {
        throw SourceError(locate(source_, where), std::move(message));
    }

    void read_bytes(std::string_view token) {
        for (std::size_t i = 0; i < token.size(); ++i) {
            if (!hex_digit(token[i])) {
                const auto character = first_character(token.substr(i));
                fail(character, fmt::format("'{}' is not a hex digit", character));
            }
        }
        if (token.size() % 2 != 0)
            fail(token,
                 fmt::format("{} here, but a byte takes two", counted(token.size(), "hex digit")));
        for (; !token.empty(); token.remove_prefix(2))
            add_byte(token.substr(0, 2));
    }

    void add_byte(std::string_view digits) {
        const unsigned byte = parse_unsigned(digits, 16).value();
        if (!unpaired_byte_.empty()) {
            image_.words.back() |= static_cast<Word>(byte);
            unpaired_byte_ = {};
            return;
        }
        if (image_.words.size() == max_words)
            fail(digits, fmt::format("more than {} words cannot be a program", max_words));
        image_.words.push_back(static_cast<Word>(byte << 8));
        unpaired_byte_ = digits;
    }

    void read_segment(std::string_view line) {
        auto rest = line.substr(1);
        const auto token = take_token(rest);
        const auto address = parse_unsigned(token, 16);
        if (!address || *address > 0xff)
            fail(token.empty() ? line : token,
                 "expected a start address in hex, as in '@ 10 program2'");
        const auto engine = segment_engine(trim(rest), image_.starts);
        if (!engine)
            fail(line, "no engine is left for this segment; the chip has three");
        image_.starts[*engine] = Address(*address);
    }

    const Source& source_;
    Image image_;
    std::string_view unpaired_byte_;
};

} // namespace

Image read_hex(const Source& source) {
    return HexReader(source).read();
}

std::string to_sysfs_string(std::span<const Word> words) {
    std::string text;
    for (const Word word : words)
        text += fmt::format("{:04x}", word);
    return text;
}

} // namespace lp55
