// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/discovery.hpp"
#include "device/sysfs/loader.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/rig.hpp"

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

Assignment assign(unsigned number, std::string_view hex, std::optional<LedMask> leds = {}) {
    const Engine engine = Engine::from_number(number);
    return {engine, single_program(image_of(hex), engine), leds};
}

/// Two rows, then a program that lights them in turn.
constexpr const char* chase = "0100 0080 9c00 9c81 40ff 9d80 40ff c000\n@ 02 program1";

template <DriverKind Kind>
class LoaderOn : public Test {
protected:
    LoadReport load(std::vector<Assignment> assignments, LoadOptions options = {}) {
        return load_programs(device, {&lp5523, std::nullopt, std::move(assignments)}, options,
                             rig.clock());
    }
    LoadReport load_image(std::string_view hex) {
        return load_programs(device, {&lp5523, without_padding(image_of(hex)), {}}, {},
                             rig.clock());
    }
    void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

    Rig rig = make_rig(Kind);
    SysfsChip device = open_chip(rig.sysfs(), "");
};

using Loader = LoaderOn<DriverKind::patched>;
using StockLoader = LoaderOn<DriverKind::stock>;

TEST_F(Loader, LearnsLedNamesFromTheDevice) {
    EXPECT_EQ(device.board().parse_leds("r,g").digits(), "000001100");
    EXPECT_EQ(device.board().parse_leds("lp5523:b, kb6").digits(), "000010001");
    EXPECT_EQ(device.board().find(d(7))->colour, LedColour::red);
}

TEST_F(Loader, VerifiesAndStartsThreeProgramsTogether) {
    const auto report = load({assign(1, counting_row_program(70), mask_of({1})),
                              assign(2, counting_row_program(10), mask_of({2})),
                              assign(3, counting_row_program(10), mask_of({3}))});
    EXPECT_EQ(report.words_used, 96);
    EXPECT_EQ(report.words_verified, 96);
    EXPECT_THAT(report.warnings, IsEmpty());
    const Trace trace = rig.watch_ticks(3);
    for (const unsigned led : {1U, 2U, 3U})
        EXPECT_EQ(changes(trace, d(led)), (Changes{{1, 1}, {2, 2}}));
}

TEST_F(Loader, RelocatesATableToWhereverItFits) {
    load({assign(1, counting_program(d(1), 88))});
    const auto report = load({assign(3, chase)});
    EXPECT_EQ(report.engines.at(0).start, Address(88));
    EXPECT_THAT(onsets(rig.watch_ticks(10), mask_of({8, 9})), ElementsAre(9, 8));
}

TEST_F(Loader, LeavesOtherEnginesRunning) {
    load({assign(2, "9d02 02ff c000")});
    rig.watch_ticks(51);
    const auto report = load({assign(1, "9d80 40ff c000", mask_of({1}))});
    EXPECT_THAT(report.left_running, ElementsAre(engine2));
    EXPECT_EQ(changes(rig.watch_ticks(1), d(2)), (Changes{{0, 51}}));
    EXPECT_EQ(rig.modes(), "run run disabled");
}

TEST_F(Loader, PutsAllThreeInLoadOnlyWhenItCannotVerifyAndNoOtherRuns) {
    std::vector<std::string> mode_writes;
    const auto old_log = std::exchange(rig.bus().log, [&](const std::string& line) {
        if (const auto at = line.find("32 w 01 ");
            at != std::string::npos && line.size() == at + 11)
            mode_writes.push_back(line.substr(at + 8, 2));
    });
    load({assign(1, counting_program(d(1), 5))}, {.verify = false});
    EXPECT_THAT(mode_writes, ElementsAre("10", "14", "15", "11", "10", "20"));
    mode_writes.clear();
    load({assign(2, counting_program(d(2), 5))});
    EXPECT_THAT(mode_writes, ElementsAre("24", "28"));
    rig.bus().log = old_log;
}

TEST_F(Loader, TriesAgainWithAllThreeInLoadIfTheChipDroppedAWrite) {
    rig.chip().corrupt_bit(Address(2), 4);
    const auto old_log = std::exchange(rig.bus().log, [&](const std::string& line) {
        if (line.ends_with("32 w 01 15\n"))
            rig.chip().mend_memory();
    });
    const auto problem = problem_of([&] { load({assign(1, counting_program(d(1), 5))}); });
    rig.bus().log = old_log;
    EXPECT_EQ(problem, std::nullopt);
    EXPECT_EQ(rig.modes(), "run disabled disabled");
    EXPECT_EQ(first(4, levels(rig.watch_ticks(9), d(1))), one_round_of(3));
}

TEST_F(Loader, LeavesNoEngineInLoadWithoutRun) {
    load({assign(3, counting_program(d(3), 5))});
    load({assign(1, counting_program(d(1), 40))}, {.run = false});
    EXPECT_EQ(rig.modes(), "disabled disabled run");
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({3}));
    ASSERT_EQ(rig.set_mode(1, "load"), 0);
    ASSERT_EQ(rig.set_mode(1, "run"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 3}));
}

TEST_F(Loader, DisablesAnEngineThatSomeoneLeftInLoad) {
    ASSERT_EQ(rig.load(2, counting_program(d(2), 90)), 0);
    const auto report = load({assign(1, counting_program(d(1), 40))});
    EXPECT_THAT(report.warnings, ElementsAre(IsProblem(Diag::engine_left_in_load, "engine2")));
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1}));
}

TEST_F(Loader, ChangesNothingInADryRun) {
    const auto report = load({assign(1, counting_program(d(1), 40))}, {.dry_run = true});
    EXPECT_EQ(report.words_used, 40);
    EXPECT_EQ(rig.modes(), "disabled disabled disabled");
    EXPECT_EQ(rig.chip().machine().word_at(Address(39)), 0);
    EXPECT_EQ(rig.chip().machine().word_at(Address(1)), 0x9cb0);
}

TEST_F(Loader, KeepsTheOldProgramWhenTheNewOneHasNoRoom) {
    load({assign(1, counting_program(d(1), 60)), assign(2, counting_program(d(2), 20))});
    EXPECT_THAT(problem_of([&] { load({assign(2, counting_program(d(3), 37))}); }),
                IsProblem(Diag::no_room, "engine2_load", "ENOSPC", "engine1"));
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 2}));
}

TEST_F(Loader, NamesACorruptedWordOrRowAndStopsTheEngine) {
    rig.chip().corrupt_bit(Address(18), 4);
    rig.chip().corrupt_bit(Address(0x40), 8);
    EXPECT_THAT(problem_of([&] { load({assign(2, counting_row_program(5), mask_of({1}))}); }),
                IsProblem(Diag::verification_failed, "word 18", "4012 instead of 4002", "word 64",
                          "0101 instead of 0001", "engine2"));
    EXPECT_EQ(rig.modes(), "disabled disabled disabled");
    EXPECT_EQ(load({assign(2, counting_row_program(5))}, {.verify = false}).words_verified, 0);
}

TEST_F(Loader, PutsOutTheOldProgramsLedsButKeepsTheUsers) {
    rig.set_brightness("lp5523:kb1", 9);
    load({assign(1, "9d05 40ff c000")});
    rig.watch(1s);
    load({assign(1, "9d07 40ff c000")});
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 7}));
}

TEST_F(Loader, GivesAnImageTheWholeChipAndLeavesParkedEnginesOff) {
    load({assign(3, counting_program(d(3), 90))});
    const auto report = load_image("0001 9f80 40ff c000 c000 9d02 4011" + repeated(" 0000", 89) +
                                   "\n@ 01 program1\n@ 04 program2\n@ 05 program3");
    EXPECT_EQ(report.words_verified, 8);
    EXPECT_EQ(rig.modes(), "run disabled run");
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 2}));
}

TEST_F(Loader, WarnsOfWhatWouldKeepAnLedFromShowing) {
    ASSERT_EQ(rig.echo("leds/lp5523:r/led_current", "0"), 0);
    ASSERT_EQ(rig.echo("leds/lp5523:g/trigger", "pattern"), 0);
    device = open_chip(rig.sysfs(), "");
    EXPECT_THAT(load({assign(1, "9d8040ff", mask_of({5, 6, 7})), assign(2, "9d8040ff"),
                      assign(3, "9d018463", mask_of({2}))})
                    .warnings,
                UnorderedElementsAre(IsProblem(Diag::led_dark, "lp5523:r"),
                                     IsProblem(Diag::kernel_trigger, "'pattern'", "lp5523:g"),
                                     IsProblem(Diag::no_leds_chosen, "engine2"),
                                     IsProblem(Diag::leds_ignored)));
}

TEST_F(Loader, StopsItsEngineAndSparesTheOthersWhicheverTransferFails) {
    rig.chip().busy_time = {};
    load({assign(3, counting_program(d(3), 20))});
    const auto attempt = [&] { load({assign(1, counting_row_program(40), mask_of({1}))}); };
    std::size_t failures = 0;
    for (std::size_t transfer = 1;; ++transfer) {
        // This moves the table, so that every attempt has to set it up again.
        ASSERT_EQ(rig.load(1, "9c02 c000 0000"), 0);
        ASSERT_EQ(rig.set_mode(1, "run"), 0);
        ASSERT_EQ(rig.set_mode(1, "disabled"), 0);
        rig.bus().fail_transfer(transfer);
        const int code = errno_of(attempt);
        if (rig.bus().cancel_fault())
            break;
        ++failures;
        ASSERT_EQ(code, EIO) << "transfer " << transfer;
        ASSERT_EQ(rig.modes(), "disabled disabled run") << "transfer " << transfer;
    }
    EXPECT_GT(failures, 50);
    EXPECT_EQ(first(40, levels(rig.watch_ticks(50), d(1))), one_round_of(39));
}

TEST_F(StockLoader, LoadsWhatFitsAndSaysThatItCouldNotVerify) {
    const auto report = load({assign(1, counting_row_program(15), mask_of({1})), assign(2, chase)});
    EXPECT_EQ(report.verification, Verification::impossible);
    EXPECT_THAT(onsets(rig.watch_ticks(10)), ElementsAre(1, 9, 8));
    EXPECT_EQ(rig.cat("engine2_mode"), "run");
}

TEST_F(StockLoader, WarnsThatItCannotSetVariableD) {
    EXPECT_THAT(load({assign(1, "9d018463")}).warnings,
                ElementsAre(IsProblem(Diag::needs_driver_or_i2c, "variable D")));
    EXPECT_THAT(load({assign(1, "9d018462")}).warnings, IsEmpty());
}

TEST_F(StockLoader, RefusesTheRestBeforeWriting) {
    rig.bus().reset_traffic();
    EXPECT_THAT(problem_of([&] {
                    load({assign(1, "c000"), assign(2, counting_program(d(1), 17))});
                }),
                IsProblem(Diag::exceeds_stock_slot, "17", "16", "patched driver"));
    EXPECT_THAT(problem_of([&] { load({assign(1, counting_row_program(16))}); }),
                IsProblem(Diag::exceeds_stock_slot, "16"));
    EXPECT_EQ(rig.bus().traffic().transfers, 0);
}

TEST_F(StockLoader, SplitsAnImageWhoseProgramsFit) {
    load_image("0001 0100 9f80 4011 c000 9f81 4022 c000\n@ 02 program1\n@ 05 program2");
    const Trace trace = rig.watch_ticks(5);
    EXPECT_THAT(levels(trace, d(1)), ElementsAre(0x11));
    EXPECT_THAT(levels(trace, d(9)), ElementsAre(0x22));
}

TEST_F(StockLoader, PointsTheTableBackAtTheLedRow) {
    load({assign(1, chase)});
    rig.watch_ticks(10);
    rig.timeline().release();
    load({assign(1, "9d80 40ff c000", mask_of({1}))});
    rig.timeline().hold();
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1}));
}

TEST_F(StockLoader, SparesAnEngineThatRunsButReadsLoad) {
    ASSERT_EQ(rig.load(1, counting_program(d(1), 5)), 0);
    ASSERT_EQ(rig.start(2, "c000"), 0);
    ASSERT_EQ(rig.set_mode(2, "disabled"), 0);
    load({assign(3, counting_program(d(3), 5))});
    EXPECT_EQ(rig.modes(), "run disabled run");
}

} // namespace
} // namespace lp55::test
