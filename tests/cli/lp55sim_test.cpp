// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

Outcome lp55sim(std::vector<std::string> words, std::string_view input) {
    words.insert(words.begin(), "lp55sim");
    return run(words, input);
}

constexpr const char* blink = "9d80 40ff 4200 4000 4400 0000";

TEST(Lp55sim, SummarisesWhenItIsNotOnATerminal) {
    EXPECT_THAT(
        lp55sim({"engine2", "-", "--leds", "r", "--board", "n900", "--current", "10mA"}, blink)
            .output,
        StartsWith("memory    7 of the LP5523's 96 words\n"
                   "engine2   repeats every 48.83 ms (100 ticks)\n"
                   "LEDs      D7 r\n"
                   "current   mean 3.30 mA, peak 10.00 mA\n\nD7 r │█"));
}

TEST(Lp55sim, TakesTheChipTheLedsAndTheirCurrentsFromABoard) {
    const char* source = "set red to 191";
    EXPECT_THAT(
        lp55sim({"-", "--check", "--board", "meraki-mr33"}, source).output,
        AllOf(HasSubstr("LP5562"), HasSubstr("D3 red:status\n"), HasSubstr("peak 2.40 mA")));
    // A quarter of 3.2 mA, on the logarithmic curve.
    EXPECT_THAT(
        lp55sim({"-", "--check", "--board", "meraki-mr33", "--dimming", "log"}, source).output,
        HasSubstr("peak 0.80 mA"));
    EXPECT_THAT(
        lp55sim({"-", "--check", "--board", source_path("tests/boards/ring.dts"), "--device", "q2"},
                source)
            .output,
        HasSubstr("D7 red1, D8 red2, D9 red3\n"));
    EXPECT_EQ(lp55sim({"-", "--board", "echo", "--device", "0x40"}, source).status, 2);
}

TEST(Lp55sim, PlaysInColourOnATerminal) {
    const auto outcome =
        run({"env", "TERM=xterm", "NO_COLOR=", "script", "-qec",
             "lp55sim --for 300ms --board n900 " + source_path("userspace/examples/breathe.src"),
             "/dev/null"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output, ContainsRegex("\r    0.3 s .* rgb \033\\[38;2;14[0-9];40;40m██"));
}

TEST(Lp55sim, TakesVariableDAndPulses) {
    EXPECT_THAT(lp55sim({"-", "--csv", "--for", "2s", "--variable-d", "77", "--trig", "1s"},
                        "mux_sel 2\ntrigger w{e}\nset_pwm rd\nend")
                    .output,
                EndsWith("\n0.000,0,0,0,0,0,0,0,0,0\n1000.000,0,77,0,0,0,0,0,0,0\n"));
    EXPECT_THAT(lp55sim({"-", "--at", "10.1s", "--trig-every", "1s"},
                        "mux_sel 2\nx: trigger w{e}\nramp 0.001, 2\nbranch 0, x")
                    .output,
                HasSubstr("D2=20 "));
}

TEST(Lp55sim, TakesTheBoardThatAFileNamesUnlessItIsGivenOne) {
    EXPECT_THAT(lp55sim({"-"}, "board n900\nset r to on").output, HasSubstr("LEDs      D7 r\n"));
    EXPECT_THAT(lp55sim({"engine2", "-"}, "board n900\nset r to on").output,
                HasSubstr("LEDs      D7 r\n"));
    EXPECT_THAT(lp55sim({"-", "--board", "plain"}, "board n900\nset r to on").output,
                HasSubstr("LEDs      D7\n"));
    EXPECT_THAT(lp55sim({"-"}, "; board n900\nmux_sel 7\nset_pwm 9").output,
                HasSubstr("LEDs      D7\n"));
}

TEST(Lp55sim, ListsTheInstructionsExecuted) {
    EXPECT_THAT(lp55sim({"-", "--trace"}, "9d01 4200 c000").output,
                EndsWith("       0.000  1       0x00     9d01  mux_sel 1\n"
                         "       0.488  1       0x01     4200  wait 0.01562\n"
                         "      16.113  1       0x02     c000  end\n"));
}

TEST(Lp55sim, FailsOnlyAProgramThatCannotWork) {
    const auto dark =
        lp55sim({"--check", "engine1", "-", "--leds", "D1"}, "40ff 7e00 4000 7e00 0000");
    EXPECT_EQ(dark.status, 1);
    EXPECT_THAT(dark, reports(at_line(1, 1, is_error(Diag::no_led_mapped))));
    const auto doubtful =
        lp55sim({"--check", "--json", "engine1", "-", "--leds", "D1"}, "9d80 4000 01ff 43ff c000");
    EXPECT_EQ(doubtful.status, 0);
    EXPECT_THAT(doubtful.output, AllOf(HasSubstr(R"("does": "ends")"), HasSubstr("step time 0")));
}

TEST(Lp55sim, WritesSeveralPicturesAndRefusesAnUnknownKindFirst) {
    const ScratchDirectory directory;
    EXPECT_EQ(
        lp55sim({"-", "-o", directory.path("a.svg"), "-o", directory.path("a.png")}, blink).status,
        2);
    EXPECT_THAT(files_under(directory.path(), ""), IsEmpty());
    EXPECT_EQ(
        lp55sim({"-", "-o", directory.path("a.svg"), "-o", directory.path("a.gif")}, blink).status,
        0);
    EXPECT_THAT(contents(directory.path("a.svg")), StartsWith("<svg"));
    EXPECT_THAT(contents(directory.path("a.gif")), StartsWith("GIF89a"));
}

TEST(Readme, ShowsThePatternThatItDraws) {
    const auto readme = contents(source_path("README.md"));
    const auto begin = readme.find("```lp\n") + 6;
    const ScratchDirectory directory;
    const auto path =
        directory.add("comet.lp", readme.substr(begin, readme.find("```", begin) - begin));
    ASSERT_EQ(lp55sim({path, "--for", "2.7s", "-o", directory.path("a.svg")}, "").status, 0);
    EXPECT_EQ(contents(directory.path("a.svg")),
              contents(source_path("Documentation/pictures/comet.svg")));
}

TEST(Lp55load, TakesSourceAndPrintsTheCheckersFindings) {
    const auto outcome = run({"lp55fake", "--no-fuse", "--", "lp55load", "engine1", "-"},
                             "mux_sel 1\ntrigger w{e}s{e}\nset_pwm 9\n");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome, reports(at_line(2, 1, is_warning(Diag::waits_for_own_pulse, "f040"))));
}

} // namespace
} // namespace lp55::test
