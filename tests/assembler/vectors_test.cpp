// SPDX-License-Identifier: GPL-2.0-only
// Sources of our own, so that a checkout without the corpus checks the assembler too. Each word was
// worked out from the datasheets' bit fields, and the sums are shown. None came from an assembler.
#include "assembler/assembler.hpp"
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

namespace lp55::test::vectors_test {
namespace {

struct Line {
    std::string source;
    std::optional<Words::value_type> word = std::nullopt;
};

Image expect_words(const std::vector<Line>& lines, const Chip& chip) {
    std::string text;
    for (const auto& line : lines)
        text += line.source + "\n";
    Image image = assemble(std::make_shared<Source>("vector.src", text), &chip).image;
    std::size_t address = 0;
    for (const auto& [source, word] : lines)
        if (word)
            EXPECT_EQ(image.words.at(address++), *word) << source;
    return image;
}

// A ramp is prescale << 14 | step time << 9 | down << 8 | steps. A step time counts 1/2048 s, or
// 1/64 s with the prescale.
TEST(AssemblerVectors, RampsAndWaits) {
    expect_words({{"ramp 1.5, 8", 0x5808},     // The datasheet's example: 12/64 s a step.
                  {"ramp 0.125, 128", 0x0480}, // 2/2048
                  {"ramp 0.125, -128", 0x0580},
                  {"ramp 0.96875, 64", 0x3e40}, // 31/2048, the longest without the prescale
                  {"ramp 1, 64", 0x4240},       // 1/64
                  {"ramp 7.75, -16", 0x7f10},   // 31/64
                  {"ramp 0.7, 250", 0x0cfa},    // 5.73/2048 is rounded up to 6
                  {"ramp 0.3, -99", 0x0d63},    // 6.21/2048 is rounded down to 6
                  {"wait 0.0078125", 0x2000},   // 16/2048
                  {"wait 0.125", 0x5000},       // 8/64
                  {"wait 0.484375", 0x7e00},    // 31/64
                  {"set_pwm 0", 0x4000},
                  {"set_pwm 0A5h", 0x40a5},
                  {"set_pwm 10000001b", 0x4081}},
                 lp5523);
}

// The variables ra to rd are 0 to 3. A target is in bits 11:10, and two operands in 3:2 and 1:0.
TEST(AssemblerVectors, VariablesAndJumps) {
    expect_words({{"ld ra, 1", 0x9001},
                  {"ld rb, 128", 0x9480},
                  {"top: ld rc, 255", 0x98ff},
                  {"add rb, 7", 0x9507},
                  {"sub rc, 200", 0x9ac8},
                  {"add rc, rd, rb", 0x9b0d},
                  {"sub ra, rc, rd", 0x931b},
                  {"set_pwm rc", 0x8462},
                  {"ramp rd, pre=0, +ra", 0x840c},
                  {"ramp ra, pre=1, +rb", 0x8421},
                  {"ramp rc, pre=0, -rd", 0x841b},
                  // Bits 8:4 count the instructions that are skipped.
                  {"jne ra, rb, out", 0x8851},
                  {"jl rc, rd, out", 0x8a4b},
                  {"jge rd, ra, out", 0x8c3c},
                  {"je rb, rc, out", 0x8e26},
                  {"branch rd, top", 0x860b}, // 8600 | step 2 << 2 | 3
                  {"branch 63, top", 0xbf82}, // a000 | 63 << 7 | step 2
                  {"out: int", 0xc400},
                  {"end i", 0xd000},
                  {"end r", 0xc800},
                  {"end", 0xc000},
                  {"rst", 0x0000}},
                 lp5523);
}

// A table's address is absolute, but a branch counts from its engine's start. A trigger sends in
// bits 1, 2, 3 and 6, and waits in bits 7, 8, 9 and 12.
TEST(AssemblerVectors, ThreeEnginesWithATable) {
    const Image image = expect_words({{"spare: dw 0", 0x0000},
                                      {"first: dw 0000000100000001b", 0x0101},
                                      {"middle: dw 0000000000111000b", 0x0038},
                                      {"last: dw 0C0h", 0x00c0},
                                      {".segment program1"},
                                      {"mux_map_start first", 0x9c01},
                                      {"mux_ld_end last", 0x9c83},
                                      {"one: trigger s{2}", 0xe004},
                                      {"mux_map_next", 0x9d80},
                                      {"trigger w{3}", 0xe200},
                                      {"branch 0, one", 0xa002},
                                      {".segment program2"},
                                      {"mux_ld_start middle", 0x9e02},
                                      {"two: mux_ld_addr last", 0x9f03},
                                      {"mux_ld_prev", 0x9dc1},
                                      {"mux_ld_next", 0x9d81},
                                      {"mux_map_prev", 0x9dc0},
                                      {"trigger w{1}s{3|e}", 0xe0c8},
                                      {"branch 5, two", 0xa281},
                                      {".segment program3"},
                                      {"three: mux_map_addr middle", 0x9f82},
                                      {"mux_sel 9", 0x9d09},
                                      {"mux_clr", 0x9d00},
                                      {"trigger w{2|e}s{1}", 0xf102},
                                      {"branch 1, three", 0xa080}},
                                     lp5523);
    EXPECT_EQ(image.starts[engine1], Address(4));
    EXPECT_EQ(image.starts[engine2], Address(10));
    EXPECT_EQ(image.starts[engine3], Address(17));
}

TEST(AssemblerVectors, TheLp5569ReachesTheSameWordsByOtherNames) {
    expect_words({{"a: dw 1", 0x0001},
                  {"b: dw 100h", 0x0100},
                  {".segment program1"},
                  {"map_start a", 0x9c00},
                  {"load_end b", 0x9c81},
                  {"map_addr b", 0x9f81},
                  {"map_next", 0x9d80},
                  {"map_prev", 0x9dc0},
                  {"map_sel 4", 0x9d04}},
                 lp5569);
}

// Here a ramp is prescale << 14 | step time << 8 | down << 7 | steps - 1, and times are in ms.
TEST(AssemblerVectors, TheLp5562) {
    expect_words({{".ENGINE1"},
                  {"set_pwm 200", 0x40c8},
                  {"again: ramp 250, 128", 0x047f}, // 4/2048
                  {"ramp 1000, -64", 0x20bf},       // 32/2048
                  {"ramp 1500, 2", 0x7001},         // 48/64
                  {"wait 500", 0x6000},             // 32/64
                  {"wait 10", 0x1400},              // 20.48/2048
                  {"trigger s2", 0xe004},
                  {"trigger w23", 0xe300},
                  {"branch 9, again", 0xa481},
                  {"end i", 0xd000},
                  {"start", 0x0000}},
                 lp5562);
}

} // namespace
} // namespace lp55::test::vectors_test
