// SPDX-License-Identifier: GPL-2.0-only
#include "check/check.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/programs.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

CheckResult checked(const Scenario& scenario, std::size_t budget = default_budget) {
    return check(scenario, find_board("plain"), budget);
}

std::vector<std::string> findings(const Scenario& scenario, std::size_t budget = default_budget) {
    std::vector<std::string> lines;
    for (const auto& finding : checked(scenario, budget).findings)
        lines.push_back(std::string(to_string(finding.severity)) + ": " + finding.message);
    return lines;
}

std::vector<std::string> findings(const std::string& image) {
    return findings(image_scenario(read_image(image)));
}

auto finding(const std::string& severity, const std::string& text) {
    return AllOf(StartsWith(severity), HasSubstr(text));
}

const LedMask d1 = mask_of({1});

TEST(Check, GivesPeriodLedsAndCurrent) {
    // On for 33 ticks of 100.
    const auto result = checked(scenario_of({{"9d80 40ff 4200 4000 4400 0000", mask_of({2, 3})}}));
    EXPECT_THAT(result.findings, IsEmpty());
    EXPECT_EQ(result.behaviours.at(0).group.cycle.period, Ticks(100));
    EXPECT_EQ(result.lit, mask_of({2, 3}));
    EXPECT_DOUBLE_EQ(result.current.peak_ma, 10);
    EXPECT_DOUBLE_EQ(result.current.mean_ma, 3.3);
}

TEST(Check, GivesTheDurationOfAProgramThatEnds) {
    const auto result = checked(scenario_of({{"9d01 40ff 4200 a102 c800"}}));
    EXPECT_TRUE(result.comes_to_rest());
    EXPECT_EQ(result.behaviours.at(0).ended[engine1], Ticks(2 + 3 * 33 + 1));
    EXPECT_DOUBLE_EQ(result.current.mean_ma, 5.0 * 100 / 102);
}

TEST(Check, DoesNotAddPeaksThatNeverComeTogether) {
    const auto result =
        checked(scenario_of({{"9d01 40ff 4200 4000 4400"}, {"9d02 4400 40ff 4200 4000"}}));
    EXPECT_DOUBLE_EQ(result.current.peak_ma, 5);
}

TEST(Check, SaysThatF040AlsoWaits) {
    EXPECT_THAT(findings("9d01 f040 40ff c000"),
                ElementsAre(AllOf(finding("warning", "also waits"), HasSubstr("use e040"))));
}

TEST(Check, ReportsADeadlockWithBothAddresses) {
    EXPECT_THAT(findings(scenario_of({{"9d80 e100 40ff", d1}, {"9d80 e080 40ff", mask_of({2})}})),
                ElementsAre("error: deadlock: engine1 waits at word 0x01 for engine2, and engine2 "
                            "waits at word 0x11 for engine1"));
}

TEST(Check, LetsAnUnusedEngineParkOnATriggerButNotTheOnlyOne) {
    EXPECT_THAT(findings(scenario_of({{"9d01 40ff c000"}, {"e080 0000"}})),
                ElementsAre(finding("warning", "engine2 waits for ever")));
    EXPECT_THAT(findings("9d01 e100 40ff c000"),
                ElementsAre(finding("error", "no trigger comes from engine2")));
}

TEST(Check, LooksPastAWaitForThePin) {
    const auto scenario = scenario_of({{"f000 40ff c000"}});
    EXPECT_THAT(findings(scenario), ElementsAre(finding("error", "no LED is mapped")));
    EXPECT_EQ(checked(scenario).behaviours.at(0).blocked.at(0).missing, trigger_pin);
}

TEST(Check, SaysThatNoLedIsMapped) {
    EXPECT_THAT(findings(scenario_of({{"40ff 7e00 4000 7e00 0000", d1}})),
                ElementsAre(finding("error", "no LED is mapped")));
    EXPECT_THAT(findings("4200 c000"), ElementsAre("error: no LED is ever mapped"));
    EXPECT_THAT(findings("9d80 40ff c000\n@ 00"),
                Contains(finding("warning", "engine1 FILE --leds")));
}

TEST(Check, SaysThatAnEngineStartsOnATableAndWhereItShould) {
    EXPECT_THAT(
        findings("0001 0002 9f80 40ff 4200 4000 a001 9f81 40ff c000\n@ 00"),
        ElementsAre(
            AllOf(finding("warning", "starts on a table row"), HasSubstr("--starts 0x02,0x07")),
            finding("warning", "unreachable code: no engine comes to words 0x07 to 0x09")));
}

TEST(Check, NamesTheLedAndBothEnginesOfAFight) {
    EXPECT_THAT(findings(scenario_of({{"9d80 4010 c000", LedMask::all()}, {"9d04 40ff c000"}})),
                ElementsAre(finding("warning", "engine1 and engine2 both map D4,")));
}

TEST(Check, PointsOnceAtTheFirstInstructionThatLosesAFight) {
    const auto result =
        checked(scenario_of({{"9d04 4010 c000"}, {"9d01 4001 9d04 4002 4003 c000"}}));
    ASSERT_THAT(result.findings, SizeIs(1));
    EXPECT_EQ(result.findings[0].location.column, 16);
}

TEST(Check, SaysThatAnImagesEngineRunsIntoOtherCodeButNotALoadedProgram) {
    const auto sixteen = "9d01" + repeated("4011", 15);
    EXPECT_THAT(findings(sixteen + "9d02 40ff c000\n@ 00\n@ 10"),
                Contains(finding("warning", "engine1 runs on into engine2's code")));
    EXPECT_THAT(findings(scenario_of({{sixteen}, {"9d02 40ff c000"}})), IsEmpty());
    EXPECT_THAT(findings("9f82 40ff 0001\n@ 00"),
                Contains(finding("warning", "runs on into the table")));
}

TEST(Check, GivesTheThreePeriodsOfEnginesThatDrift) {
    // Each has two ramps and a jump: 25 * 42, 20 * 52 and 10 * 96 ticks a ramp.
    EXPECT_THAT(findings(".RED\nramp 510, 25\nramp 510, -25\n.GREEN\nramp 510, 20\nramp 510, "
                         "-20\n.BLUE\nramp 510, 10\nramp 510, -10"),
                ElementsAre(AllOf(finding("warning", "drift"), HasSubstr("2101 ticks"),
                                  HasSubstr("2081 ticks"), HasSubstr("1921 ticks"))));
}

TEST(Check, AcceptsNokiasPowerOffWithAWarning) {
    EXPECT_THAT(findings("9d80 4000 01ff 43ff 7f00 7f00 c000"),
                ElementsAre(finding("warning", "step time 0"), "warning: no LED is ever lit"));
}

TEST(Check, FindsInvalidWordsAndAddressesOutOfRange) {
    EXPECT_THAT(
        findings("9d01 40ff 8000 9f70 a0e4 a030\n@ 00"),
        IsSupersetOf(
            {finding("warning", "8000 is no instruction"),
             finding("warning", "table row 0x70 is out of range"),
             finding("warning", "0x64, which is out of range: it lies beyond the memory"),
             finding("warning", "0x30, which is out of range: it lies beyond the program")}));
}

TEST(Check, NotesWhatRestsOnAGuess) {
    for (const auto& [program, guess] : {std::pair{"9d01 40ff 8604", "0 is for ever"},
                                         {"9d01 40ff 90c8 8a01 c000", "unsigned"},
                                         {"9d01 40ff 9d02 0205 c000", "its own level"},
                                         {"9e05 9c86 9d80 40ff c000 0001 0002", "mux_ld_start"}})
        EXPECT_THAT(findings(program), ElementsAre(finding("note", guess))) << program;
}

TEST(Check, SaysWhenItsBudgetRunsOut) {
    const auto counter = scenario_of({{"9d01 9101 8460 0000"}});
    EXPECT_THAT(findings(counter, 500), ElementsAre(finding("warning", "unproven")));
    EXPECT_EQ(checked(counter).behaviours.at(0).group.cycle.period, Ticks(4 * 256));
}

TEST(Check, GivesThePeriodOfAProgramThatBlinksTheGpo) {
    const auto group =
        checked(scenario_of({{"9d10 40ff 4200 4000 4400 0000"}})).behaviours.at(0).group;
    EXPECT_EQ(group.cycle.period, Ticks(100));
    EXPECT_EQ(group.steady_from, std::nullopt);
}

TEST(Check, PointsIntoTheSource) {
    const auto result =
        checked(image_scenario(read_image(".segment a\n wait 0.1\n  set_pwm 9\n end")));
    EXPECT_EQ(result.findings.at(0).location.excerpt, "      set_pwm 9\n      ^~~~~~~~~\n");
}

TEST(Check, FindsNothingInOurExamples) {
    for (const auto& path : files_under(source_path("userspace/examples"), ".src"))
        EXPECT_THAT(findings(contents(path)), IsEmpty()) << path;
}

TEST(Check, ProvesEveryVendorProgramAndFailsNone) {
    REQUIRE_CORPUS();
    for (const auto& image : corpus_images()) {
        const auto result = checked(image_scenario(image));
        EXPECT_TRUE(result.is_proven()) << image.name;
        // These two only try out encodings, and really cannot work.
        const bool broken =
            image.name.ends_with("asm/jump.hex") || image.name.ends_with("asm/trigger.hex");
        EXPECT_EQ(has_errors(result.findings), broken) << image.name;
    }
    const auto patterns = nokia_patterns();
    EXPECT_THAT(patterns, SizeIs(Ge(13)));
    for (const auto& [name, scenario] : patterns)
        EXPECT_FALSE(has_errors(checked(scenario).findings)) << name;
}

TEST(Check, RecoversTheStartsOfOpenWrtsImage) {
    REQUIRE_CORPUS();
    const auto text = contents(corpus_path("programs/openwrt/pr15504.txt"));
    EXPECT_THAT(findings(text), Contains(HasSubstr("--starts 0x06,0x11,0x1c")));
    EXPECT_THAT(findings(image_scenario(read_image(text, &lp5569, "6,0x11,0x1c"))), IsEmpty());
}

} // namespace
} // namespace lp55::test
