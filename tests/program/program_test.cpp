// SPDX-License-Identifier: GPL-2.0-only
#include "program/hex.hpp"
#include "program/program_set.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

EngineProgram program(std::string_view hex, Engine engine = engine1) {
    return single_program(image_of(hex), engine);
}

std::string padded(const std::string& hex, std::string_view segments) {
    return hex + repeated(" 0000", 96 - words(hex).size()) + "\n" + std::string(segments);
}

TEST(Hex, TakesAnySpacingCaseAndComments) {
    for (const char* text :
         {"9d8040ff", "9D 80\r\n40 FF\r\n\r\n", " 9d80\t40fF # on", "9d\n8040ff"})
        EXPECT_THAT(words(text), ElementsAre(0x9d80, 0x40ff)) << text;
}

TEST(Hex, GivesSegmentsToEnginesByNameOrElseInOrder) {
    const auto named = image_of("c000 c000\n@ 01 program3\n");
    EXPECT_THAT(named.engines(), ElementsAre(engine3));
    const auto ordered = image_of("c000 c000\n@ 1 main\n@00 other\n");
    EXPECT_EQ(ordered.starts[engine1], Address(1));
    EXPECT_EQ(ordered.starts[engine2], Address(0));
}

TEST(Hex, NamesThePlaceAndCauseOfAMistake) {
    const std::vector<std::pair<std::string, DiagnosticMatcher>> cases{
        {"9d80\n0x40", at_line(2, 2, is_error(Diag::syntax_error, "'x'"))},
        {"9d80 4ff", at_line(1, 6, is_error(Diag::incomplete_word, "3"))},
        {"9d80 40", at_line(1, 6, is_error(Diag::incomplete_word))},
        {"c000\n@ zz", at_line(2, 3, is_error(Diag::syntax_error))},
        {"c000\n@0\n@0\n@0\n@0", at_line(5, 1, is_error(Diag::too_many_segments))},
        {":10010000", at_line(1, 1, is_error(Diag::intel_hex))},
        {" \n", at_line(0, 0, is_error(Diag::empty_program))},
    };
    for (const auto& [text, error] : cases)
        EXPECT_THAT(diagnostics_of([&, &text = text] { image_of(text); }), ElementsAre(error));
}

TEST(Padding, IsDroppedUnlessSomethingRefersToIt) {
    const auto size = [](const std::string& hex) {
        return without_padding(image_of(padded(hex, "@ 00"))).words.size();
    };
    EXPECT_EQ(size("40ff c000"), 2);
    EXPECT_EQ(size("40ff 4000"), 3) << "the zero that makes it repeat";
    EXPECT_EQ(size("9f88 c000"), 9) << "an empty table row";
    EXPECT_EQ(size("8e50 c000"), 7) << "where a jump lands";
    EXPECT_EQ(size("c000 0000 4000"), 3) << "unreachable, but no padding";
    EXPECT_EQ(size(repeated("4000", 96)), 96);
}

TEST(Padding, ForALargerChipIsDroppedButWordsAreNot) {
    EXPECT_THAT(without_padding(image_of("c000" + repeated("0000", 255) + "\n@0")).words,
                SizeIs(1));
    EXPECT_THAT(problem_of([] { without_padding(image_of(repeated("4000", 96) + "c000\n@0")); }),
                IsProblem(Diag::program_too_long, "97", "96"));
}

TEST(EngineProgram, PutsATableThatStoodInFrontBehindTheCode) {
    const auto moved = program(padded("0001 0002 9c00 9c81 9d80 a002", "@ 02 program1"));
    EXPECT_EQ(moved.linked(Address(0x20), {}), words("9c24 9ca5 9d80 a002 0001 0002"));
    EXPECT_FALSE(moved.reads_row);
    EXPECT_EQ(moved.own_leds, mask_of({1, 2}));
}

TEST(EngineProgram, NeverRunsIntoATableThatWasMovedBehindIt) {
    EXPECT_EQ(program("0001 9f80 40ff\n@ 01").words, words("9f83 40ff 0000 0001"));
}

TEST(EngineProgram, LeavesTheFinalJumpToWhoeverPlacesIt) {
    const auto open = program("9d80 40ff");
    EXPECT_THAT(open.words, SizeIs(2));
    EXPECT_TRUE(open.runs_off);
    EXPECT_TRUE(open.reads_row);
    EXPECT_FALSE(program("9d80 40ff a001").runs_off);
    EXPECT_TRUE(program("9d80 40ff a081").runs_off);
}

TEST(EngineProgram, DoesNotRelocateDataThatLooksLikeAnInstruction) {
    EXPECT_EQ(program("9f82 c000 9f80").linked(Address(16), {}), words("9f92 c000 9f80"));
}

TEST(EngineProgram, RefusesAddressesBeyondTheMemory) {
    EXPECT_THAT(diagnostics_of([] { program("40ff a064"); }),
                ElementsAre(at_line(1, 6, is_error(Diag::jump_out_of_range, "100"))));
    EXPECT_THAT(problem_of([] { program("9ff0 c000\n@ 0"); }),
                IsProblem(Diag::row_out_of_range, "0x70"));
}

TEST(EngineProgram, IgnoresParkedSegments) {
    EXPECT_EQ(program(padded("c000 9d01 40ff a001 0000", "@ 00 a\n@ 01 b\n@ 04 c")).words,
              words("9d01 40ff a001"));
}

TEST(EngineProgram, RefusesSeveralProgramsAndPointsToTheImageForm) {
    EXPECT_THAT(problem_of([] { program("40ff c000 4000 c000\n@ 00\n@ 02"); }),
                IsProblem(Diag::several_programs, "engine1"));
}

TEST(EngineProgram, ReadsASysfsStringsAddressesAsLinuxLaysItOut) {
    EXPECT_EQ(program("9f92 c000 0001", engine2).words, words("9f82 c000 0001"));
    EXPECT_EQ(program("9f82 c000 0001", engine2).words, words("9f82 c000 0001"));
    const auto by_row = program("9fc0 40ff c000", engine2);
    EXPECT_TRUE(by_row.reads_row);
    EXPECT_EQ(by_row.linked(Address(3), Address(95)), words("9fdf 40ff c000"));
    EXPECT_THAT(problem_of([] { program("9fd0 c000", engine2); }),
                IsProblem(Diag::row_out_of_range, "80"));
}

TEST(EngineProgram, TakesTheRowsThatItCanStepOnToOutOfAnImage) {
    const auto image = image_of("0001 0002 0004 9f81 9d80 c000 9f80 c000\n@ 03\n@ 06");
    EXPECT_EQ(extract_program(image, engine1).words, words("9f83 9d80 c000 0002 0004"));
    EXPECT_EQ(extract_program(image, engine2).words, words("9f82 c000 0001"));
}

TEST(ProgramSet, CountsRowsAndJumpsAndExplainsWhatDoesNotFit) {
    ProgramSet set;
    set.assignments = {{engine1, program(counting_row_program(50)), {}},
                       {engine2, program(counting_row_program(43)), {}}};
    EXPECT_EQ(set.words_needed(), 96) << "the program at the top needs no jump";
    set.assignments.push_back({engine3, program("c000"), {}});
    EXPECT_THAT(problem_of([&] { set.check_fits(); }),
                IsProblem(Diag::program_too_long, "97", "96", "50 in test.hex", "43 in test.hex",
                          "1 final jump"));
}

} // namespace
} // namespace lp55::test
