// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"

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
    EXPECT_EQ(outcome.errors, "<stdin>:2:4: error: 'g' is not a hex digit\n    40fg\n       ^\n");
}

TEST(Lp55load, ExitsWithTwoOnWrongUsage) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{}, "no program was specified"},
        {{"engine4", "-"}, "unknown engine 'engine4'"},
        {{"engine1"}, "missing file after engine1"},
        {{"engine1", "a", "engine1", "b"}, "specified twice"},
        {{"engine1", "a", "b"}, "engine3 before 'b'"},
        {{"engine1", "-", "engine2", "-"}, "only once"},
        {{"--leds", "r", "engine1", "-"}, "--leds must follow an engine"},
        {{"engine1", "-", "--leds", "ruby"}, "unknown LED 'ruby'"},
        {{"engine1", "-", "--leds", "0001"}, "nine digits"},
        {{"-"}, "has no engine start addresses"},
        {{"-", "--starts", "96"}, "below 96"},
        {{"--no-ru", "engine1", "-"}, "--no-ru"},
    };
    for (const auto& [words, message] : cases) {
        const auto outcome = lp55load(words, "9d8040ff");
        EXPECT_EQ(outcome.status, 2) << message;
        EXPECT_THAT(outcome.errors, HasSubstr(message));
    }
}

TEST(Lp55load, ExitsWithOneWhenThereIsNoChipOrNoFile) {
    const ScratchDirectory empty;
    const auto no_chip = run({"env", "LP55_SYSFS=" + empty.path(), "lp55load", "engine1", "-"});
    EXPECT_EQ(no_chip.status, 1);
    EXPECT_THAT(no_chip.errors, HasSubstr("no LP5523"));

    const auto no_file = lp55load({"engine1", empty.path("a.hex")});
    EXPECT_EQ(no_file.status, 1);
    EXPECT_THAT(no_file.errors, HasSubstr("a.hex: No such file or directory (ENOENT)"));
}

TEST(Lp55load, ShowsAnExampleInItsHelp) {
    const auto outcome = run({"lp55load", "--help"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output, HasSubstr("lp55load engine1 prog.hex"));
}

} // namespace
} // namespace lp55::test
