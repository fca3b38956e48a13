// SPDX-License-Identifier: GPL-2.0-only
#include "board/board_tree.hpp"
#include "check/check.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

CheckResult checked(const Scenario& scenario, std::size_t budget = default_budget) {
    return check(scenario, find_board("plain"), budget);
}

Diagnostics findings(const Scenario& scenario, std::size_t budget = default_budget) {
    return checked(scenario, budget).findings;
}

Diagnostics findings(const std::string& image) {
    return findings(image_scenario(read_image(image)));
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
                ElementsAre(is_warning(Diag::waits_for_own_pulse, "e040")));
}

TEST(Check, ReportsADeadlockWithBothAddresses) {
    EXPECT_THAT(findings(scenario_of({{"9d80 e100 40ff", d1}, {"9d80 e080 40ff", mask_of({2})}})),
                ElementsAre(is_error(Diag::deadlock, "engine1 waits at word 0x01",
                                     "engine2 waits at word 0x11")));
}

TEST(Check, LetsAnUnusedEngineParkOnATriggerButNotTheOnlyOne) {
    EXPECT_THAT(findings(scenario_of({{"9d01 40ff c000"}, {"e080 0000"}})),
                ElementsAre(is_warning(Diag::waits_for_ever, "engine2")));
    EXPECT_THAT(findings("9d01 e100 40ff c000"),
                ElementsAre(is_error(Diag::waits_for_ever, "engine2")));
}

TEST(Check, LooksPastAWaitForThePin) {
    const auto scenario = scenario_of({{"f000 40ff c000"}});
    EXPECT_THAT(findings(scenario), Contains(is_error(Diag::no_led_mapped)));
    EXPECT_EQ(checked(scenario).behaviours.at(0).blocked.at(0).missing, trigger_pin);
}

TEST(Check, SaysThatNoLedIsMapped) {
    EXPECT_THAT(findings(scenario_of({{"40ff 7e00 4000 7e00 0000", d1}})),
                Contains(is_error(Diag::no_led_mapped)));
    EXPECT_THAT(findings("4200 c000"), ElementsAre(is_error(Diag::no_light)));
    EXPECT_THAT(findings("9d80 40ff c000\n@ 00"),
                Contains(is_warning(Diag::table_not_set_up, "engine1")));
}

TEST(Check, SaysThatAnEngineStartsOnATableAndWhereItShould) {
    EXPECT_THAT(findings("0001 0002 9f80 40ff 4200 4000 a001 9f81 40ff c000\n@ 00"),
                ElementsAre(is_warning(Diag::starts_on_table, "0x02,0x07"),
                            is_warning(Diag::unreachable_code, "0x07 to 0x09")));
}

TEST(Check, NamesTheLedAndBothEnginesOfAFight) {
    EXPECT_THAT(findings(scenario_of({{"9d80 4010 c000", LedMask::all()}, {"9d04 40ff c000"}})),
                ElementsAre(is_warning(Diag::led_conflict, "engine1", "engine2", "D4")));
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
                Contains(is_warning(Diag::runs_into_code, "engine1", "engine2")));
    EXPECT_THAT(findings(scenario_of({{sixteen}, {"9d02 40ff c000"}})), IsEmpty());
    EXPECT_THAT(findings("9f82 40ff 0001\n@ 00"), Contains(is_warning(Diag::runs_into_table)));
}

TEST(Check, GivesTheThreePeriodsOfEnginesThatDrift) {
    // Each has two ramps and a jump: 25 * 42, 20 * 52 and 10 * 96 ticks a ramp.
    EXPECT_THAT(findings(".RED\nramp 510, 25\nramp 510, -25\n.GREEN\nramp 510, 20\nramp 510, "
                         "-20\n.BLUE\nramp 510, 10\nramp 510, -10"),
                ElementsAre(is_warning(Diag::engines_drift, "2101", "2081", "1921")));
}

TEST(Check, SaysThatDarknessMayDependOnVariableD) {
    EXPECT_THAT(findings("9d01 8463 c000"), ElementsAre(is_warning(Diag::no_light, "D is 0")));
}

TEST(Check, AcceptsNokiasPowerOffWithAWarning) {
    EXPECT_THAT(findings("9d80 4000 01ff 43ff 7f00 7f00 c000"),
                ElementsAre(is_warning(Diag::zero_step_time), is_warning(Diag::no_light)));
}

TEST(Check, FindsInvalidWordsAndAddressesOutOfRange) {
    EXPECT_THAT(findings("9d01 40ff 8000 9f70 a0e4 a030\n@ 00"),
                IsSupersetOf({is_warning(Diag::invalid_instruction, "8000"),
                              is_warning(Diag::row_out_of_range, "0x70"),
                              is_warning(Diag::jump_out_of_range, "0x64", "memory"),
                              is_warning(Diag::jump_out_of_range, "0x30", "program")}));
}

TEST(Check, NotesWhatRestsOnAGuess) {
    for (const auto& [program, guess] : {std::pair{"9d01 40ff 8604", "0 means forever"},
                                         {"9d01 40ff 90c8 8a01 c000", "unsigned"},
                                         {"9d01 40ff 9d02 0205 c000", "own level"},
                                         {"9e05 9c86 9d80 40ff c000 0001 0002", "mux_ld_start"}})
        EXPECT_THAT(
            findings(program),
            ElementsAre(has_severity(Severity::note, IsProblem(Diag::relies_on_assumption, guess))))
            << program;
}

TEST(Check, SaysWhenItsBudgetRunsOut) {
    const auto counter = scenario_of({{"9d01 9101 8460 0000"}});
    EXPECT_THAT(findings(counter, 500), ElementsAre(is_warning(Diag::unproven)));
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
    EXPECT_THAT(findings(text), Contains(is_warning(Diag::starts_on_table, "0x06,0x11,0x1c")));
    EXPECT_THAT(findings(image_scenario(read_image(text, &lp5569, "6,0x11,0x1c"))), IsEmpty());
}

TEST(Check, GivesLinkedEnginesTheirOwnPeriodsAndFindsASenderThatIsTooFast) {
    const auto linked = [](const std::string& senders_wait, const std::string& receivers_wait) {
        return scenario_of({{"9d01 40ff" + senders_wait + "4000 e004 0000"},
                            {"9d02 40ff" + receivers_wait + "4000 e080 0000"}});
    };
    // Five words of a tick each, and a wait of 32 ticks for each step.
    const auto drifting = checked(linked("4200", "4600"));
    EXPECT_THAT(drifting.behaviours.at(0).periods.values,
                ElementsAre(Ticks(37), Ticks(101), std::nullopt));
    EXPECT_THAT(drifting.findings,
                Contains(is_warning(Diag::engines_drift, "37 ticks", "101 ticks")));
    EXPECT_THAT(findings(linked("4200", "4600"), 400), Contains(is_warning(Diag::engines_drift)));

    const auto locked = checked(linked("4600", "4200"));
    EXPECT_THAT(locked.behaviours.at(0).periods.values,
                ElementsAre(Ticks(101), Ticks(101), std::nullopt));
    EXPECT_THAT(locked.findings, IsEmpty());
}

TEST(Check, SuggestsAChipWithNoMuxForAProgramWithNoMapping) {
    EXPECT_THAT(findings("4000 057f 05ff 6000"),
                Contains(IsProblem(Diag::maybe_other_chip, "LP5521")));
    EXPECT_THAT(findings("9d00 40ff c000"), Not(Contains(IsProblem(Diag::maybe_other_chip))));
}

} // namespace
} // namespace lp55::test
