// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;
using namespace testing;

constexpr const char* two_engines =
    "one: dw D1\ntwo: dw D9\n"
    ".segment program1\n mux_map_addr one\nup: ramp 0.25, 255\n branch 0, up\n"
    ".segment program3\n mux_map_addr two ; = { not C\n set_pwm 9\n end\n";

std::string written(const std::string& text, std::string_view format,
                    const std::string& name = "test") {
    return find_format(format).write(read_program(Source(name, text)));
}

TEST(Formats, AreEachToldFromTheirContentAndGiveTheSameLight) {
    const Trace light = simulated(image_scenario(read_image(two_engines)), 1s);
    ASSERT_EQ(light.lit(), mask_of({1, 9}));
    for (const auto& format : formats()) {
        const bool has_no_starts = format.name == "bin" || format.name == "bits";
        const auto image =
            read_image(written(two_engines, format.name), nullptr, has_no_starts ? "2,-,5" : "");
        EXPECT_EQ(simulated(image_scenario(image), 1s), light) << format.name;
    }
}

TEST(Formats, KeepABasicChipsEnginesInTheirSlots) {
    const std::string source = ".ENGINE1\nramp 100, 50\n.ENGINE3\nx: ramp 100, 9\nbranch 2, x\nend";
    const Trace light = simulated(image_scenario(read_image(source)), 1s);
    for (const auto& format : formats())
        EXPECT_EQ(simulated(image_scenario(read_image(written(source, format.name), &lp5562)), 1s),
                  light)
            << format.name;
}

TEST(Formats, WriteSysfsStringsForTheAddressesThatLinuxGives) {
    EXPECT_EQ(written("mux_map_next\nset_pwm 255", "sysfs"), "9d8040ff\n");
    EXPECT_EQ(written(two_engines, "sysfs"),
              "engine1 9f8304ffa0010001\nengine3 9fa34009c0000100\n");
}

TEST(Formats, WriteTisListing) {
    EXPECT_THAT(written("a: dw 3\n.segment program1\n  end ; stop\n", "lst"),
                AllOf(StartsWith(" 001 00 0003    a: dw 3\n 002            .segment program1\n 003 "
                                 "01 C000        end ; stop\n"),
                      HasSubstr("Labels:\na = 00\n"), HasSubstr("Segments:\nprogram1 = 01\n"),
                      HasSubstr("Free memory: 94\n")));
}

TEST(Formats, ReadTisListing) {
    REQUIRE_CORPUS();
    const auto listed = read_image(contents(corpus_path("programs/lp5xxx-asm/labels.lst")));
    const auto theirs =
        without_padding(read_image(contents(corpus_path("programs/lp5xxx-asm/labels.hex"))));
    EXPECT_EQ(listed.words, theirs.words);
    EXPECT_EQ(listed.starts, theirs.starts);
}

TEST(Formats, ReadArraysAsVendorsWriteThem) {
    for (const char* text :
         {"static const u8 p[] = {\n0x9d, 0x01, 0x40, 200, /* 7, */ 0,\n};",
          "uint16_t p[2] = { 0x9d01, // 1 select\n 0x40C8U // 2\n };",
          "# colours\np = [0b1001110100000001, 0b100000011001000]", "0x9D, 0x01,\n0x40, 0xC8,\n"})
        EXPECT_THAT(read_image(text).words, ElementsAre(0x9d01, 0x40c8)) << text;
    EXPECT_THAT(diagnostics_of([] { read_image("u8 p[] = {0x40, LEVEL};"); }),
                ElementsAre(at_line(1, 17, is_error(Diag::invalid_number))));
    EXPECT_THAT(problem_of([] { read_image("u8 p[] = {0x40, 1, 2};"); }),
                IsProblem(Diag::incomplete_word));
    EXPECT_THAT(problem_of([] { read_image("u8 p[] = {0x40, 256};"); }),
                IsProblem(Diag::out_of_range, "255"));
    EXPECT_THAT(problem_of([] { read_image("u8 p[] = {1, 2};\nu8 q[] = {3, 4};"); }),
                IsProblem(Diag::needs_program_name));
}

TEST(Formats, KeepAFilesNameOutOfTheCCode) {
    EXPECT_THAT(written("end", "c", "dir/*/ x\n\"; y.src"),
                HasSubstr("static const uint16_t lp55_xy[1] = {\n\t0xc000,\n};"));
}

TEST(Formats, TellRawBinaryFromText) {
    for (const auto& bytes : {"\x9d\x80\x40\xff"s, "\x40\xff\x7e\x00"s,
                              "\0\x01\0\x02\0\x04\0\x08\x9f\x80\xc0\0"s, "\xc0\0\0\0\0\0"s})
        EXPECT_THAT(read_image(bytes).words, SizeIs(bytes.size() / 2)) << PrintToString(bytes);
    for (const auto& text : {"end ; caf\xe9 \x93\xe0\x94\n"s, "e\0n\0d\0\n\0"s,
                             "C0\xa0"
                             "00\n"s,
                             "c000\n\0"s, "add ra, 0\nend"s})
        EXPECT_EQ(read_image(text).words.back(), 0xc000) << PrintToString(text);
}

TEST(Formats, TakeAControlCharacterInACommentForTextAndABinFileForBinary) {
    EXPECT_THAT(read_image("end ; \033[0m\n\n").words, ElementsAre(0xc000));
    EXPECT_THAT(diagnostics_of([] { read_image("set_pwm 255\0\nend\n\n"s); }),
                ElementsAre(at_line(1, 12, is_error(Diag::syntax_error))));
    EXPECT_THAT(read_program(Source("a.bin", "ddee")).image.words, ElementsAre(0x6464, 0x6565));
}

TEST(Formats, LeaveAMistypedPatternToTheCompiler) {
    for (const char* text : {"set D1 on", "fade D1 on 1s"})
        EXPECT_THAT(diagnostics_of([&] { read_image(text); }),
                    ElementsAre(is_error(Diag::syntax_error, "'to'")))
            << text;
    EXPECT_THAT(read_image("fade c000").words, ElementsAre(0xfade, 0xc000));
}

TEST(Formats, RefuseAFileWithNoProgramInIt) {
    for (const char* text : {"", " \n", "; a comment\n"})
        for (const char* name : {"a", "a.hex", "a.src", "a.c", "a.lst"})
            EXPECT_THROW(read_program(Source(name, text)), Error) << name << ": " << text;
}

TEST(Formats, KeepAProgramForTheLedRowFromBecomingAnImage) {
    for (const auto& format : formats())
        EXPECT_THAT(read_image(written("9d80 40ff 7e00", format.name)).engines(), IsEmpty())
            << format.name;
}

TEST(Formats, RememberTheChipWhereTheyCanSayIt) {
    for (const char* format : {"c", "lst", "src"})
        EXPECT_EQ(read_image(written(".GREEN\nend", format)).chip, &lp5521) << format;
}

TEST(Formats, RefuseStartsThatWouldMoveASourcesBranches) {
    EXPECT_THAT(problem_of([] { read_image("dw 1\nx: branch 0, x", nullptr, "1"); }),
                IsProblem(Diag::invalid_start, ".segment"));
}

TEST(Formats, RefuseAStartBeyondTheWords) {
    EXPECT_THAT(problem_of([] { read_image("c000\n@ 05 program1"); }),
                IsProblem(Diag::invalid_start, "engine1", "5"));
}

} // namespace
} // namespace lp55::test
