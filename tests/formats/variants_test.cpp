// SPDX-License-Identifier: GPL-2.0-only
#include "formats/formats.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/variants.hpp"

#include <gmock/gmock.h>

#include <cctype>

namespace lp55::test::variants_test {
namespace {

using namespace testing;

struct Sample {
    std::string format;
    std::string text;
    std::string comment; ///< A line in Latin-1.
    std::string words;
    const Chip* chip = &lp5523;
    Engine engine = engine1; ///< The last that has a start, if any has.
};

std::vector<Sample> samples() {
    const std::string comment = "; gr\xfcn, 5 \xb5s \xe0 d\xe9part\n";
    return {
        {"src", ".segment program2\nfa = 255\ntop: mux_sel 1\n  set_pwm fa\n  branch 0, top\n",
         comment, "9d01 40ff a000", &lp5523, engine2},
        {"src for the LP5562", ".engine1\nset_pwm 255\nend\n", comment, "40ff c000", &lp5562},
        {"hex", "9d 01 40 ff\nc0 00\n@ 00 program2\n", comment, "9d01 40ff c000", &lp5523, engine2},
        {"sysfs string", "9d8040ffc000\n", comment, "9d80 40ff c000"},
        {"sysfs strings", "engine1 9d0140ffc000\n", comment, "9d01 40ff c000"},
        {"bytes in C", "static const u8 p[] = {\n 0x9d, 0x01, // map\n 0x40, 255\n};\n",
         "/* gr\xfcn */\n", "9d01 40ff"},
        {"small words in C", "/* A program for the LP5523. */\nu16 p[] = { 1, 2 };\n",
         "// gr\xfcn\n", "0001 0002"},
        {"C for the LP5562", "/* A program for the LP5562. */\nuint16_t p[] = { 0x40ff };\n",
         "// gr\xfcn\n", "40ff", &lp5562},
        {"lst",
         " 001            fa = 255\n 002 00 9D01    mux_sel 1\n 003 01 40FF    set_pwm fa\n\n"
         "====\nSegments:\nprogram2 = 00\n\n====\nErrors: 0\n",
         comment, "9d01 40ff", &lp5523, engine2},
        {"lst for the LP5562", " 001            .engine1\n 002 00 40FF    set_pwm 255\n", comment,
         "40ff", &lp5562},
        {"bits", "1001110100000001\n0100000011111111\n", comment, "9d01 40ff"},
        {"lp", "set d1 to 100 %\n", "# gr\xfcn\n", "9d01 40ff c000"},
    };
}

ProgramFile read_unnamed(const std::string& bytes) {
    return read_program(Source("<stdin>", bytes));
}

TEST(EveryFormat, IsReadAlikeHoweverItWasSaved) {
    for (const Sample& sample : samples()) {
        std::string capitals = sample.text;
        for (char& c : capitals)
            c = static_cast<char>(std::toupper(c));
        auto variants = saved_otherwise(sample.text);
        variants.insert(variants.end(), {{"clean", sample.text},
                                         {"capitals", capitals},
                                         {"Latin-1 in a comment", sample.text + sample.comment},
                                         {"a direction mark", "\xe2\x80\x8e" + sample.text}});
        for (const auto& variant : variants) {
            SCOPED_TRACE(sample.format + ", " + variant.first);
            Image image;
            EXPECT_EQ(error_of([&] { image = read_unnamed(variant.second).image; }), "no error");
            // Sysfs strings are laid out in a whole memory.
            while (!image.words.empty() && image.words.back() == 0)
                image.words.pop_back();
            EXPECT_EQ(image.words, words(sample.words));
            EXPECT_EQ(image.chip->name, sample.chip->name);
            EXPECT_EQ(image.engines().empty() ? engine1 : image.engines().back(), sample.engine);
        }
    }
}

TEST(EveryFormat, NamesACharacterThatOnlyLooksRight) {
    const auto named_at = [](std::size_t line, std::size_t column, const char* name) {
        return at_line(line, column, is_error(Diag::syntax_error, name));
    };
    const std::vector<std::pair<std::string, DiagnosticMatcher>> cases{
        {"ramp 0.5, \u2013255\n", named_at(1, 11, "'\u2013' (U+2013, a typographic dash; type -)")},
        {"mux_sel 1\nramp 0.5, \x96"
         "255\n",
         named_at(2, 11, "(U+0096, a typographic dash")},
        {"9d80\u201d\r\n", named_at(1, 5, "'\u201d' (U+201D, a typographic quotation mark)")},
        {"engine1 9d80\u00ad40ff\n", named_at(1, 13, "(U+00AD, a soft hyphen)")},
        {"u8 p[] = {0\u00d740, 0};\n", named_at(1, 12, "(U+00D7, a multiplication sign; type x)")},
        {"set D1 to 9 \u2212 1\n",
         named_at(1, 13, "'\u2212' (U+2212, a typographic dash; type -)")},
    };
    for (const auto& each : cases)
        EXPECT_THAT(diagnostics_of([&] { read_unnamed(each.first); }),
                    testing::Contains(each.second));
}

} // namespace
} // namespace lp55::test::variants_test
