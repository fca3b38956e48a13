// SPDX-License-Identifier: GPL-2.0-only
// The reader that all text formats go through.
#include "base/diagnostic.hpp"
#include "mce/raw_lines.hpp"
#include "tests/fuzz/target.hpp"

#include <algorithm>

namespace lp55::fuzz {
namespace {

void check_places(const Source& source) {
    std::string joined;
    for (std::size_t number = 1; number <= source.line_count(); ++number) {
        const auto line = source.line(number);
        const Location end = locate(source, line.substr(line.size()));
        require(end.line == number && end.column == count_characters(line) + 1,
                "a line ends where it is said to");
        joined.append(line).append("\n");
    }
    require(joined == source.text() || joined == std::string(source.text()) + '\n',
            "the lines make up the text");
}

/// `ascii` as an editor on Windows saves it.
void check_other_encodings(std::string_view ascii) {
    std::string utf8 = "\xef\xbb\xbf";
    std::string utf16 = "\xff\xfe";
    for (const char& c : ascii)
        for (const char saved : c == '\n' ? "\r\n" : std::string_view(&c, 1)) {
            utf8 += saved;
            utf16 += {saved, '\0'};
        }
    require(Source("", utf8).text() == ascii, "a byte-order mark and CRLF change nothing");
    require(Source("", utf16).text() == ascii, "UTF-16 changes nothing");
}

void fuzz_text(std::string_view input) {
    const Source source("input", std::string(input));
    const auto text = source.text();
    require(mce::is_utf8(text), "the text is UTF-8");
    require(text.find('\r') == std::string_view::npos, "all line ends are LF");
    check_places(source);
    if (std::ranges::all_of(text, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); }))
        check_other_encodings(text);
}

Seeds text_seeds() {
    using namespace std::string_literals;
    return {"one\r\n\ttwo\rthree\n\x1a", "\xef\xbb\xbf\xc2\xa0\xe2\x80\x8b\xf0\x9f\x92\xa1 caf\xe9",
            "\xff\xfex\0\r\0\n\0\x3d\xd8\xa1\xdc"s, "\0w\0x\0y\0z"s};
}

const Target text_target{"text", fuzz_text, text_seeds};

} // namespace
} // namespace lp55::fuzz
