// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/rig.hpp"

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

class SharedMemory : public Test {
protected:
    void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

    static void expect_counts_to(std::size_t top, Led led, const Trace& trace) {
        auto seen = levels(trace, led);
        seen.erase(seen.begin(), std::find(seen.begin(), seen.end(), 1));
        EXPECT_EQ(first(top + 1, seen), one_round_of(top)) << "D" << led.number();
    }

    Rig rig = make_rig(DriverKind::patched);
};

TEST_F(SharedMemory, GivesAnyEngineAllNinetySixWords) {
    for (const unsigned engine : {1U, 2U, 3U}) {
        ASSERT_EQ(rig.start(engine, counting_program(d(engine), 96), "111111111"), 0);
        expect_counts_to(94, d(engine), rig.watch_ticks(100));
        EXPECT_THAT(rig.chip().executions(), Each(Ge(1)));
        ASSERT_EQ(rig.set_mode(engine, "disabled"), 0);
    }
}

TEST_F(SharedMemory, RepeatsNinetySixWordsWithNoFinalJump) {
    ASSERT_EQ(rig.start(1, counting_program(d(1), 97).substr(0, std::size_t{96} * 4)), 0);
    expect_counts_to(95, d(1), rig.watch_ticks(100));
}

TEST_F(SharedMemory, ChargesOneWordForTheLedRow) {
    ASSERT_EQ(rig.start(2, counting_row_program(94) + "0000", "0001"), 0);
    expect_counts_to(93, d(4), rig.watch_ticks(100));
    ASSERT_EQ(rig.start(2, counting_row_program(95), "00001"), 0);
    expect_counts_to(94, d(5), rig.watch_ticks(100));
    EXPECT_EQ(rig.load(2, counting_row_program(95) + "0000", "000000000"), ENOSPC);
}

TEST_F(SharedMemory, GivesAnEmptyMaskARowToo) {
    ASSERT_EQ(rig.start(1, "9d80" + repeated("41ff", 60) + "40ffc000"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), LedMask());
}

TEST_F(SharedMemory, SplitsSeventyTenTenEvenIfEachStartsBeforeTheNextIsLoaded) {
    ASSERT_EQ(rig.start(1, counting_row_program(70), "1"), 0);
    ASSERT_EQ(rig.start(2, counting_row_program(10), "01"), 0);
    ASSERT_EQ(rig.start(3, counting_row_program(10), "001"), 0);
    // The first two ran on while the later ones' tables were set up.
    const Trace trace = rig.watch_ticks(150);
    expect_counts_to(69, d(1), trace);
    expect_counts_to(9, d(2), trace);
    expect_counts_to(9, d(3), trace);
}

TEST_F(SharedMemory, MovesLoadedProgramsToMakeRoom) {
    ASSERT_EQ(rig.load(1, counting_row_program(10), "1"), 0);
    ASSERT_EQ(rig.load(2, counting_row_program(10), "01"), 0);
    ASSERT_EQ(rig.start(3, counting_row_program(70), "001"), 0);
    const Trace trace = rig.watch_ticks(80);
    expect_counts_to(9, d(1), trace);
    expect_counts_to(9, d(2), trace);
    expect_counts_to(69, d(3), trace);
}

TEST_F(SharedMemory, MovesAProgramsOwnTableWithIt) {
    ASSERT_EQ(rig.load(1, counting_program(d(1), 60)), 0);
    ASSERT_EQ(rig.start(2, "9c16 9c97 40ff 9d80 40ff c000 0100 0080"), 0);
    EXPECT_EQ(rig.cat("engine2_start"), "60");
    EXPECT_THAT(onsets(rig.watch_ticks(10), mask_of({8, 9})), ElementsAre(9, 8));
}

TEST_F(SharedMemory, LetsALongProgramStepThroughATableWithNoBounds) {
    ASSERT_EQ(rig.start(1, "0001 0002 9f80 4011 9d80 4022 c000" + repeated("4000", 89)), 0);
    rig.watch_ticks(20);
    EXPECT_THAT(rig.chip().light().values, ElementsAre(0x11, 0x22, 0, 0, 0, 0, 0, 0, 0));
}

TEST_F(SharedMemory, SetsATableUpWithoutTouchingARunningEnginesWords) {
    // Engine 1 starts at word 3, and maps word 0 in every other tick. Engine 2 starts on that row,
    // and steps through a table that it has not set up.
    for (const std::size_t padding : {0, 90}) {
        const auto image = "0001 9d80 c000 9f80 0201 a000" + repeated("c000", padding);
        ASSERT_EQ(rig.set_mode(1, "load"), 0);
        ASSERT_EQ(rig.echo("program_memory", image), 0);
        ASSERT_EQ(rig.echo("engine1_start", "3"), 0);
        ASSERT_EQ(rig.set_mode(1, "run"), 0);

        rig.chip().start_recording();
        ASSERT_EQ(rig.set_mode(2, "load"), 0);
        ASSERT_EQ(rig.echo("program_memory", image), 0);
        EXPECT_EQ(rig.chip().trace().lit(), mask_of({1})) << padding;
        EXPECT_EQ(rig.cat("engine2_start"), "0");
        EXPECT_THAT(rig.cat("engine2_load"), StartsWith("00019d80c0009f800201a000"));

        // This moves engine 2's table away again.
        ASSERT_EQ(rig.set_mode(1, "disabled"), 0);
        ASSERT_EQ(rig.start(2, "9e11 c000"), 0);
        ASSERT_EQ(rig.set_mode(2, "disabled"), 0);
    }
}

TEST_F(SharedMemory, ReadsBackOneEnginesProgramAndRow) {
    ASSERT_EQ(rig.start(1, counting_program(d(1), 30)), 0);
    ASSERT_EQ(rig.start(2, "9d80 4022", "01"), 0);
    rig.chip().flip_bit(Address(31), 0);
    EXPECT_EQ(rig.cat("engine2_load"), "9d8040230000 0002");
    EXPECT_EQ(rig.cat("engine1_load"), counting_program(d(1), 30));
    EXPECT_EQ(rig.cat("engine3_load"), "");
    EXPECT_EQ(rig.modes(), "run run disabled");
}

TEST_F(SharedMemory, RefusesWithoutDisturbingTheRunningProgram) {
    ASSERT_EQ(rig.start(1, counting_program(d(1), 60)), 0);
    rig.watch_ticks(11);
    rig.bus().reset_traffic();
    EXPECT_EQ(rig.echo("engine1_load", counting_program(d(1), 97)), ENOSPC);
    EXPECT_EQ(rig.echo("engine2_load", counting_program(d(2), 37)), ENOSPC);
    EXPECT_EQ(rig.echo("engine1_load", "9d0g"), EINVAL);
    EXPECT_EQ(rig.echo("engine2_load", "9f80" + repeated("4000", 20)), EINVAL);
    EXPECT_EQ(rig.bus().traffic().transfers, 0);
    EXPECT_EQ(changes(rig.watch_ticks(2), d(1)), (Changes{{0, 11}, {1, 12}}));
}

TEST_F(SharedMemory, IsBusyIfOnlyMovingARunningProgramWouldMakeRoom) {
    ASSERT_EQ(rig.start(2, counting_row_program(5), "1"), 0);
    EXPECT_EQ(rig.echo("engine1_load", counting_program(d(2), 60)), EBUSY);
    EXPECT_EQ(rig.modes(), "disabled run disabled");
    ASSERT_EQ(rig.set_mode(2, "load"), 0);
    ASSERT_EQ(rig.start(1, counting_program(d(2), 60)), 0);
    const Trace trace = rig.watch_ticks(70);
    expect_counts_to(4, d(1), trace);
    expect_counts_to(58, d(2), trace);
}

TEST_F(SharedMemory, NeverRestartsARunningEngineToLoadAnother) {
    ASSERT_EQ(rig.start(1, "9d01 02ff c000" + repeated("4000", 40)), 0);
    rig.watch_ticks(101);
    ASSERT_EQ(rig.start(2, counting_row_program(40), "01"), 0);
    const auto rest = levels(rig.watch(1s), d(1));
    // It stood at 100, and ran for the three ticks in which engine 2 set its table up.
    EXPECT_EQ(rest.front(), 104);
    EXPECT_THAT(rest, SizeIs(255 - 103));
}

TEST_F(SharedMemory, DoesNotRestartAnEngineThatHasEnded) {
    ASSERT_EQ(rig.start(1, "9d01 0205 c000"), 0);
    rig.watch(1s);
    ASSERT_EQ(rig.start(2, counting_row_program(40), "01"), 0);
    EXPECT_THAT(levels(rig.watch(1s), d(1)), ElementsAre(5));
}

TEST_F(SharedMemory, BringsADisabledEnginesProgramBackAfterOthersUsedItsMemory) {
    ASSERT_EQ(rig.load(2, counting_row_program(30), "01"), 0);
    ASSERT_EQ(rig.set_mode(2, "disabled"), 0);
    ASSERT_EQ(rig.start(1, counting_program(d(1), 96)), 0);

    ASSERT_EQ(rig.set_mode(2, "load"), 0);
    EXPECT_EQ(rig.set_mode(2, "run"), ENOSPC);
    ASSERT_EQ(rig.set_mode(1, "disabled"), 0);
    ASSERT_EQ(rig.set_mode(2, "run"), 0);
    expect_counts_to(29, d(2), rig.watch_ticks(40));
}

TEST_F(SharedMemory, LetsTwoEnginesSwapSizes) {
    ASSERT_EQ(rig.load(1, counting_program(d(1), 80)), 0);
    ASSERT_EQ(rig.start(2, counting_program(d(2), 10)), 0);
    ASSERT_EQ(rig.set_mode(1, "load"), 0);
    ASSERT_EQ(rig.load(2, counting_program(d(4), 80)), 0);
    ASSERT_EQ(rig.start(1, counting_program(d(3), 10)), 0);
    const Trace trace = rig.watch_ticks(90);
    expect_counts_to(8, d(3), trace);
    expect_counts_to(78, d(4), trace);
}

TEST_F(SharedMemory, ReturnsToTheStockAddresses) {
    ASSERT_EQ(rig.start(2, counting_row_program(90), "1"), 0);
    ASSERT_EQ(rig.start(2, counting_row_program(5), "01"), 0);
    EXPECT_EQ(rig.cat("engine2_start"), "16");
    EXPECT_EQ(rig.cat("engine2_row"), "64");
    EXPECT_EQ(rig.cat("engine1_row"), "none");
    expect_counts_to(4, d(2), rig.watch_ticks(10));
}

TEST_F(SharedMemory, ShowsThatAProgramHasEndedWhichABareRunDoesNotChange) {
    ASSERT_EQ(rig.start(1, "9d06 40b4 4800 4000 c000", "0"), 0);
    EXPECT_EQ(rig.cat("engine1_ended"), "0");
    rig.watch_ticks(200);
    EXPECT_EQ(rig.cat("engine1_ended"), "1");
    EXPECT_EQ(rig.cat("engine2_ended"), "0");
    ASSERT_EQ(rig.set_mode(1, "run"), 0);
    EXPECT_EQ(rig.watch_ticks(200).lit(), LedMask());
}

TEST_F(SharedMemory, LeavesAnEngineWithNoProgramDisabled) {
    ASSERT_EQ(rig.set_mode(3, "load"), 0);
    ASSERT_EQ(rig.start(1, counting_program(d(1), 96)), 0);
    EXPECT_EQ(rig.modes(), "run disabled disabled");
    EXPECT_EQ(rig.cat("engine3_mode"), "disabled");
}

TEST_F(SharedMemory, RunsAnImageWithSharedTables) {
    ASSERT_EQ(rig.set_mode(1, "load"), 0);
    ASSERT_EQ(rig.set_mode(3, "load"), 0);
    ASSERT_EQ(rig.echo("program_memory", "0001 0100 9f80 4011 c000 9f81 4022 c000"), 0);
    ASSERT_EQ(rig.echo("engine1_start", "2"), 0);
    ASSERT_EQ(rig.echo("engine3_start", "5"), 0);
    ASSERT_EQ(rig.set_mode(1, "run"), 0);
    // The memory above the image is still there for others.
    ASSERT_EQ(rig.start(2, counting_program(d(2), 88)), 0);

    const Trace trace = rig.watch_ticks(100);
    EXPECT_THAT(levels(trace, d(1)), ElementsAre(0x11));
    EXPECT_THAT(levels(trace, d(9)), ElementsAre(0x22));
    expect_counts_to(86, d(2), trace);
}

TEST_F(SharedMemory, RefusesAnImageOrStartThatCannotBe) {
    EXPECT_EQ(rig.echo("program_memory", "c000"), EINVAL);
    ASSERT_EQ(rig.start(2, counting_program(d(1), 5)), 0);
    ASSERT_EQ(rig.load(1, "c000 c000"), 0);
    EXPECT_EQ(rig.echo("engine1_start", "1"), EINVAL);
    EXPECT_EQ(rig.echo("program_memory", repeated("c000", 17)), EBUSY);
    EXPECT_EQ(rig.echo("program_memory", repeated("c000", 97)), ENOSPC);
    EXPECT_EQ(rig.echo("program_memory", ""), EINVAL);
    ASSERT_EQ(rig.echo("program_memory", repeated("c000", 16)), 0);
    EXPECT_EQ(rig.echo("engine1_start", "16"), EINVAL);
    EXPECT_EQ(rig.echo("engine1_start", "0xf"), 0);
    EXPECT_EQ(rig.cat("engine1_start"), "15");
}

TEST_F(SharedMemory, ReadsBackFromTheChipItselfWithoutRestartingAnything) {
    const auto program = counting_program(d(1), 96);
    ASSERT_EQ(rig.start(1, program), 0);
    rig.watch_ticks(11);
    rig.chip().flip_bit(Address(95), 0);
    EXPECT_EQ(rig.cat("program_memory"), program.substr(0, program.size() - 1) + "1");
    EXPECT_EQ(rig.modes(), "run disabled disabled");
    EXPECT_EQ(changes(rig.watch_ticks(1), d(1)), (Changes{{0, 11}}));
}

TEST_F(SharedMemory, FeedsVariableDToARunningProgram) {
    ASSERT_EQ(rig.start(1, "9d01 8463"), 0);
    rig.watch_ticks(5);
    ASSERT_EQ(rig.echo("variable_d", "77"), 0);
    EXPECT_THAT(levels(rig.watch_ticks(5), d(1)), ElementsAre(77));
    EXPECT_EQ(rig.cat("variable_d"), "77");
    EXPECT_EQ(rig.echo("variable_d", "256"), EINVAL);
}

TEST_F(SharedMemory, CannotReadBackWhileAllThreeRun) {
    for (const unsigned engine : {1U, 2U, 3U})
        ASSERT_EQ(rig.start(engine, "0000"), 0);
    EXPECT_EQ(rig.cat("program_memory"), "errno " + std::to_string(EBUSY));
}

TEST_F(SharedMemory, RepairsACorruptedWordAndRowWhenTheProgramIsLoadedAgain) {
    ASSERT_EQ(rig.load(1, counting_row_program(5), "1"), 0);
    rig.chip().flip_bit(Address(2), 7);
    rig.chip().flip_bit(Address(0x30), 1);
    ASSERT_EQ(rig.start(1, counting_row_program(5)), 0);
    const Trace trace = rig.watch_ticks(10);
    expect_counts_to(4, d(1), trace);
    EXPECT_EQ(trace.lit(), mask_of({1}));
}

} // namespace
} // namespace lp55::test
