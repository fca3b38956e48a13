// SPDX-License-Identifier: GPL-2.0-only
#include "base/characters.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"
#include "formats/each_format.hpp"
#include "program/comments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace lp55::format {
namespace {

bool is_control(char c) {
    return static_cast<unsigned char>(c) < ' ' && !is_blank(c);
}

/// Control characters, and those beyond ASCII.
std::size_t count_foreign(std::string_view utf8) {
    return static_cast<std::size_t>(std::ranges::count_if(
        utf8, [](char c) { return static_cast<unsigned char>(c) >= 0xc0 || is_control(c); }));
}

std::vector<std::string_view> tokens_outside_comments(const Source& source) {
    std::vector<std::string_view> tokens;
    for (std::size_t number = 1; number <= source.line_count(); ++number)
        for (auto rest = trim(before_comment(source.line(number))); !rest.empty();)
            tokens.push_back(take_token(rest));
    return tokens;
}

} // namespace

/// Outside its comments, text is nearly all printable ASCII. But some programs' bytes are too, so
/// the file's name can decide.
bool is_binary(const Source& source) {
    const std::string_view bytes = source.bytes();
    if (lower_case(source.name()).ends_with(".bin"))
        return !is_bit_text(source);
    using namespace std::string_view_literals;
    for (const auto mark : {"\xef\xbb\xbf"sv, "\xff\xfe"sv, "\xfe\xff"sv, "\0\0\xfe\xff"sv})
        if (bytes.starts_with(mark))
            return false;
    if (is_utf8(bytes) && std::ranges::none_of(bytes, is_control))
        return false;

    std::size_t characters = 0;
    std::size_t foreign = 0;
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        auto line = before_comment(source.line(number));
        line = line.substr(0, line.find("/*"));
        characters += count_characters(line);
        foreign += count_foreign(line);
    }
    const bool mostly_zeros = source.text().size() < bytes.size() / 8 + 2 && bytes.ends_with('\0');
    // Some bytes of a program look as if they began a comment. One stray NUL proves nothing.
    const auto text = source.text();
    const bool foreign_throughout = text.find('\0') != std::string_view::npos &&
                                    count_foreign(text) * 8 > count_characters(text);
    return foreign * 8 > characters || foreign_throughout || mostly_zeros;
}

Assembly read_binary(const SharedSource& source, const ReadOptions& options) {
    if (options.format == nullptr && !foreign_kind(*source).empty())
        throw unrecognised(*source);
    const std::string& bytes = source->bytes();
    if (bytes.size() % 2 != 0 || bytes.size() > 2 * max_file_words)
        throw SourceError(
            whole_file(source->name()),
            {Diag::incomplete_word,
             fmt::format(
                 "the file is not text, and its size ({}) is not valid for a binary program",
                 counted(bytes.size(), "byte"))});
    Image image;
    image.name = source->name();
    for (std::size_t i = 0; i < bytes.size(); i += 2)
        image.words.push_back(static_cast<Word>(static_cast<unsigned char>(bytes[i]) << 8 |
                                                static_cast<unsigned char>(bytes[i + 1])));
    return from_image(std::move(image));
}

std::string write_binary(const Assembly& file) {
    std::string bytes;
    for (const Word word : file.image.words)
        bytes += {static_cast<char>(word >> 8), static_cast<char>(word)};
    return bytes;
}

bool is_bit_text(const Source& source) {
    const auto is_bits = [](std::string_view token) {
        return token.find_first_not_of("01") == std::string_view::npos;
    };
    return first_token(source).size() == 16 &&
           std::ranges::all_of(tokens_outside_comments(source), is_bits);
}

Assembly read_bit_text(const SharedSource& source, const ReadOptions& /*options*/) {
    Image image;
    image.name = source->name();
    for (const auto token : tokens_outside_comments(*source)) {
        const auto word = token.size() == 16 ? parse_unsigned(token, 2) : std::nullopt;
        if (!word || image.words.size() == max_file_words)
            throw SourceError(
                locate(*source, token),
                {Diag::syntax_error, word ? "too many words for a program"
                                          : "invalid word; expected 16 binary digits"});
        image.words.push_back(static_cast<Word>(*word));
        image.origins.push_back({source, token});
    }
    return from_image(std::move(image));
}

std::string write_bit_text(const Assembly& file) {
    std::string text;
    for (std::size_t i = 0; i < file.image.chip->memory_words; ++i)
        text += fmt::format("{:016b}\n", file.image.at(Address(i)));
    return text;
}

} // namespace lp55::format
