// SPDX-License-Identifier: GPL-2.0-only
// The real lp55load, in the guest, through the real driver.
#include "tests/kernel/guest.hpp"
#include "tests/support/problems.hpp"

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

class MainJob : public Test {
protected:
    void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

    static std::string file(std::string_view hex) {
        static int count = 0;
        return guest_directory().add("prog" + std::to_string(++count) + ".hex", hex);
    }

    static Outcome lp55load(std::vector<std::string> words) {
        words.insert(words.begin(), "lp55load");
        return run_in(guest(), words);
    }

    Rig rig = make_rig(DriverKind::patched);
};

TEST_F(MainJob, ExecutesEveryOneOfNinetySixWords) {
    const auto outcome = lp55load({"engine1", file(counting_program(d(7), 96))});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output, HasSubstr("96 of 96 words"));
    EXPECT_THAT(outcome.output, HasSubstr("96 words read back"));
    EXPECT_EQ(levels(rig.watch_ticks(98), d(7)), one_round_of(94));
    EXPECT_THAT(rig.chip().executions(), AllOf(SizeIs(96), Each(Ge(1))));
}

TEST(MainJobOnStock, KeepsSixteenOfTheSameWords) {
    const Rig rig = make_rig(DriverKind::stock);
    const auto outcome = run_in(guest(), {"sh", "-ec", R"(cd "$0"; echo load >engine1_mode
                                              echo "$1" >engine1_load; echo run >engine1_mode)",
                                          rig.path(), counting_program(d(7), 96)});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_EQ(levels(rig.watch(1s), d(7)), first(15, one_round_of(94)));
}

TEST_F(MainJob, SplitsSeventyTenTen) {
    const auto outcome = lp55load({"engine1", file(counting_row_program(70)), "--leds", "r",
                                   "engine2", file(counting_row_program(10)), "--leds", "g",
                                   "engine3", file(counting_row_program(10)), "--leds", "b"});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    const Trace trace = rig.watch_ticks(73);
    EXPECT_EQ(levels(trace, d(7)), one_round_of(69));
    EXPECT_EQ(first(10, levels(trace, d(6))), one_round_of(9));
    EXPECT_EQ(first(10, levels(trace, d(5))), one_round_of(9));
}

TEST_F(MainJob, SplitsOneOneEightyEight) {
    // Engine 3 gets past its first word only if both of the others send their trigger.
    const auto outcome = lp55load({"engine1", file("e008"), "engine2", file("e008"), "engine3",
                                   file("e180" + counting_row_program(87)), "--leds", "D9"});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_EQ(levels(rig.watch_ticks(92), d(9)), one_round_of(86));
}

TEST_F(MainJob, RefusesNinetySevenWordsAndLeavesTheRunningProgramAlone) {
    ASSERT_EQ(lp55load({"engine1", file(counting_program(d(1), 96))}).status, 0);
    rig.watch_ticks(41);

    const auto too_long = counting_program(d(2), 97);
    const auto outcome = lp55load({"engine1", file(too_long)});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::program_too_long, "97", "96")));
    EXPECT_EQ(rig.echo("engine1_load", too_long), ENOSPC);

    EXPECT_EQ(changes(rig.watch_ticks(2), d(1)), (Changes{{0, 41}, {1, 42}}));
}

TEST_F(MainJob, FailsOnACorruptedBitAndNamesTheWord) {
    rig.chip().corrupt_bit(Address(37), 6);
    const auto outcome = lp55load({"engine1", file(counting_program(d(1), 96))});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome,
                reports(is_error(Diag::verification_failed, "word 37 ", "4065 instead of 4025")));
    EXPECT_EQ(rig.modes(), "disabled disabled disabled");
}

TEST_F(MainJob, RunsTheExample) {
    ASSERT_EQ(lp55load({"engine2", source_path("userspace/examples/tour.hex")}).status, 0);
    EXPECT_THAT(onsets(rig.watch(3500ms)), ElementsAre(1, 2, 3, 4, 8, 9, 7, 6, 5));
}

TEST_F(MainJob, RunsSparkFunsScannerOnEveryEngine) {
    REQUIRE_CORPUS();
    for (const std::string engine : {"1", "2", "3"}) {
        const Rig fresh = make_rig(DriverKind::patched);
        const auto outcome =
            lp55load({"engine" + engine, corpus_path("programs/sparkfun/scanner.hex")});
        ASSERT_EQ(outcome.status, 0) << outcome.errors;
        // A row takes two ramps of 255 * 3 ticks, and three instructions of one.
        EXPECT_THAT(onsets(fresh.watch_ticks(long{17} * 1533)),
                    ElementsAre(1, 2, 7, 3, 4, 8, 5, 6, 9, 6, 5, 8, 4, 3, 7, 2, 1));
    }
}

TEST_F(MainJob, RunsAmazonsBootImage) {
    REQUIRE_CORPUS();
    const auto outcome = lp55load({corpus_path("programs/amazon-uboot/boot.hex")});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(onsets(rig.watch(1400ms), mask_of({1, 3, 5})), ElementsAre(5, 1, 3, 5, 1, 3, 5));
}

} // namespace
} // namespace lp55::test
