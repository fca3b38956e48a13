// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

Outcome lp55load(std::vector<std::string> words, std::string_view input = "",
                 const std::string& driver = "patched") {
    words.insert(words.begin(), {"lp55fake", "--no-fuse", "--driver", driver, "--", "lp55load"});
    return run(words, input);
}

TEST(Lp55load, SaysWhatItUsedAndVerified) {
    const auto outcome = lp55load({"engine2", "-", "--leds", "r,G"}, counting_row_program(20));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.errors, "");
    EXPECT_EQ(outcome.output, "device    LP5523 2-0032, patched driver\n"
                              "engine2   <stdin>: 20 words at 0x00 and an LED row, LEDs g,r\n"
                              "memory    22 of 96 words\n"
                              "verified  22 words read back from the chip\n"
                              "state     running\n");
}

TEST(Lp55load, ReportsInJson) {
    const auto outcome = lp55load({"--json", "--no-run", "engine1", "-"}, "9d0140ffc000");
    EXPECT_THAT(outcome.output,
                AllOf(HasSubstr(R"("words_verified": 3)"), HasSubstr(R"("leds": "100000000")"),
                      HasSubstr(R"("running": false)")));
}

TEST(Lp55load, SaysThatTheStockDriverCannotVerify) {
    const auto outcome = lp55load({"engine1", "-"}, "9d0140ffc000", "stock");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output, HasSubstr("could not verify"));
}

TEST(Lp55load, TakesStartsForAFileThatHasNone) {
    const auto outcome =
        lp55load({"-", "--starts", "1,,0x4"}, "0001 9f80 40ff c000 9d02 40ff c000");
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("engine1   <stdin>: 3 words at 0x01, LEDs kb1"),
                                      HasSubstr("engine3   <stdin>: 3 words at 0x04, LEDs kb2")));
}

TEST(Lp55load, PointsAtAMistakeInAFile) {
    const auto outcome = lp55load({"engine1", "-"}, "9d80\n40fg\n");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(at_line(2, 4, is_error(Diag::syntax_error, "'g'"))));
}

TEST(Lp55load, ExitsWithTwoOnWrongUsage) {
    const std::vector<std::pair<std::vector<std::string>, DiagnosticMatcher>> cases{
        {{}, is_error(Diag::usage)},
        {{"engine4", "-"}, is_error(Diag::usage, "'engine4'")},
        {{"engine1"}, is_error(Diag::usage, "engine1")},
        {{"engine1", "a", "engine1", "b"}, is_error(Diag::usage, "engine1", "twice")},
        {{"engine1", "a", "b"}, is_error(Diag::usage, "'b'")},
        {{"engine1", "-", "engine2", "-"}, is_error(Diag::usage, "once")},
        {{"--leds", "r", "engine1", "-"}, is_error(Diag::usage, "--leds")},
        {{"engine1", "-", "--leds", "ruby"}, is_error(Diag::unknown_led, "'ruby'")},
        {{"engine1", "-", "--leds", "0001"}, is_error(Diag::unknown_led, "'0001'", "nine digits")},
        {{"-"}, is_error(Diag::needs_engine)},
        {{"-", "--starts", "96"}, is_error(Diag::invalid_start, "96")},
        {{"--no-ru", "engine1", "-"}, is_error(Diag::usage, "--no-ru")},
    };
    for (const auto& [words, error] : cases) {
        const auto outcome = lp55load(words, "9d8040ff");
        EXPECT_EQ(outcome.status, 2) << outcome.errors;
        EXPECT_THAT(outcome, reports(error));
    }
}

TEST(Lp55load, ExitsWithOneWhenThereIsNoChipOrNoFile) {
    const ScratchDirectory empty;
    const auto no_chip = run({"env", "LP55_SYSFS=" + empty.path(), "lp55load", "engine1", "-"});
    EXPECT_EQ(no_chip.status, 1);
    EXPECT_THAT(no_chip, reports(is_error(Diag::no_device)));

    const auto no_file = lp55load({"engine1", empty.path("a.hex")});
    EXPECT_EQ(no_file.status, 1);
    EXPECT_THAT(no_file, reports(is_error(Diag::system_error, "a.hex", "ENOENT")));
}

TEST(Lp55load, ShowsAnExampleInItsHelp) {
    const auto outcome = run({"lp55load", "--help"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output, HasSubstr("lp55load engine1 prog.hex"));
}

} // namespace
} // namespace lp55::test
