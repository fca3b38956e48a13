// SPDX-License-Identifier: GPL-2.0-only
#include "program/hex.hpp"

#include "base/characters.hpp"
#include "base/diagnostic.hpp"
#include "base/strings.hpp"
#include "program/comments.hpp"

#include <fmt/format.h>

namespace lp55 {
namespace {

class HexReader {
public:
    explicit HexReader(const SharedSource& source) : shared_(source), source_(*source) {
        image_.name = source->name();
    }

    Image read(std::string_view text) {
        for (auto line : split(text, '\n')) {
            line = trim(before_comment(line));
            if (line.starts_with('@'))
                read_segment(line);
            else if (line.starts_with(':'))
                fail(line.substr(0, 1),
                     {Diag::intel_hex, "Intel HEX is not supported; expected TI's .hex format, "
                                       "which contains plain hex bytes"});
            else
                while (!line.empty())
                    read_bytes(take_token(line));
        }
        if (!unpaired_byte_.empty())
            fail(unpaired_byte_,
                 {Diag::incomplete_word,
                  "incomplete last word: it has only one byte, and a word needs four hex digits"});
        if (image_.words.empty())
            throw SourceError(whole_file(source_.name()),
                              {Diag::empty_program, "the file contains no program"});
        return std::move(image_);
    }

private:
    [[noreturn]] void fail(std::string_view where, Problem problem) const {
        throw SourceError(locate(source_, where), std::move(problem));
    }

    void read_bytes(std::string_view token) {
        for (std::size_t i = 0; i < token.size(); ++i) {
            if (!hex_digit(token[i])) {
                const auto character = first_character(token.substr(i));
                fail(character,
                     {Diag::syntax_error, quote_character(character) + " is not a hex digit"});
            }
        }
        if (token.size() % 2 != 0)
            fail(token, {Diag::incomplete_word, fmt::format("found {}, but each byte needs two",
                                                            counted(token.size(), "hex digit"))});
        for (; !token.empty(); token.remove_prefix(2))
            add_byte(token.substr(0, 2));
    }

    void add_byte(std::string_view digits) {
        const unsigned byte = parse_unsigned(digits, 16).value();
        if (!unpaired_byte_.empty()) {
            image_.words.back() |= static_cast<Word>(byte);
            image_.origins.push_back({shared_, {unpaired_byte_.begin(), digits.end()}});
            unpaired_byte_ = {};
            return;
        }
        if (image_.words.size() == max_file_words)
            fail(digits, {Diag::program_too_long,
                          fmt::format("the program is too long (the maximum is {} words)",
                                      max_file_words)});
        image_.words.push_back(static_cast<Word>(byte << 8));
        unpaired_byte_ = digits;
    }

    void read_segment(std::string_view line) {
        auto rest = line.substr(1);
        const auto token = take_token(rest);
        const auto address = parse_unsigned(token, 16);
        if (!address || *address > 0xff)
            fail(token.empty() ? line : token,
                 {Diag::syntax_error, "expected a start address in hex, as in '@ 10 program2'"});
        const auto engine = segment_engine(trim(rest), image_.starts);
        if (!engine)
            fail(line, {Diag::too_many_segments,
                        "too many segments (the maximum is 3, one for each engine)"});
        image_.starts[*engine] = Address(*address);
    }

    SharedSource shared_;
    const Source& source_;
    Image image_;
    std::string_view unpaired_byte_;
};

} // namespace

Image read_hex(const SharedSource& source) {
    return read_hex(source, source->text());
}

Image read_hex(const SharedSource& source, std::string_view part) {
    return HexReader(source).read(part);
}

std::string write_hex(const Image& image) {
    const bool basic = image.chip->is_basic();
    const std::size_t words_per_line = basic ? 4 : 8;
    std::string text;
    for (std::size_t i = 0; i < image.chip->memory_words; ++i) {
        const Word word = image.at(Address(i));
        text += fmt::format("{:02X} {:02X}{}", word >> 8, word & 0xff,
                            (i + 1) % words_per_line == 0 ? '\n' : ' ');
    }
    if (basic)
        return text;
    for (const Engine engine : image.engines())
        text += fmt::format("@ {:02X} program{}\n", image.starts[engine]->index(), engine.number());
    return text + '\n';
}

std::string to_sysfs_string(std::span<const Word> words) {
    std::string text;
    for (const Word word : words)
        text += fmt::format("{:04x}", word);
    return text;
}

} // namespace lp55
