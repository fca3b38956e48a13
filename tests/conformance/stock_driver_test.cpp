// SPDX-License-Identifier: GPL-2.0-only
// The stock driver's faults, each beside what the patched driver does with the same writes.
#include "tests/support/rig.hpp"

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

class StockFault : public TestWithParam<DriverKind> {
protected:
    template <typename Value>
    Value stock_or_patched(Value stock, Value patched) const {
        return std::move(GetParam() == DriverKind::stock ? stock : patched);
    }

    Rig rig = make_rig(GetParam());
};

INSTANTIATE_TEST_SUITE_P(, StockFault, Values(DriverKind::stock, DriverKind::patched), driver_name);

TEST_P(StockFault, DropsAllAfterSixteenWords) {
    ASSERT_EQ(rig.start(1, counting_program(d(1), 96)), 0);
    EXPECT_EQ(levels(rig.watch_ticks(96), d(1)), first(stock_or_patched(15, 94), one_round_of(94)));
}

TEST_P(StockFault, AcceptsMoreThanTheChipHolds) {
    EXPECT_EQ(rig.load(1, counting_program(d(1), 97)), stock_or_patched(0, ENOSPC));
}

TEST_P(StockFault, RunsSixteenWordsOnIntoTheNextEnginesCode) {
    ASSERT_EQ(rig.load(2, "9d09 40ff c000"), 0);
    ASSERT_EQ(rig.set_mode(2, "disabled"), 0);
    ASSERT_EQ(rig.start(1, counting_row_program(16), "1"), 0);
    const Trace trace = rig.watch_ticks(19);
    EXPECT_EQ(trace.lit(), stock_or_patched(mask_of({1, 9}), mask_of({1})));
    EXPECT_EQ(levels(trace, d(1)), first(stock_or_patched(15, 16), one_round_of(15)));
}

TEST_P(StockFault, AcceptsMalformedHex) {
    for (const char* text : {"9d804g00", "9d80400", "9d8 040"})
        EXPECT_EQ(rig.load(1, text), stock_or_patched(0, EINVAL)) << text;
}

TEST_P(StockFault, StopsTheRunningProgramWhenItRefusesAnother) {
    ASSERT_EQ(rig.start(1, counting_program(d(1), 5)), 0);
    EXPECT_EQ(rig.echo("engine1_load", "nonsense"), EINVAL);
    EXPECT_EQ(rig.watch(1s).lit(), stock_or_patched(LedMask(), mask_of({1})));
}

TEST_P(StockFault, AcceptsUnknownModes) {
    for (const char* text : {"banana", "disable", "", "loaded"})
        EXPECT_EQ(rig.set_mode(1, text), stock_or_patched(0, EINVAL)) << text;
}

TEST_P(StockFault, ShowsAModeThatTheEngineIsNotIn) {
    ASSERT_EQ(rig.load(1, "0000"), 0);
    ASSERT_EQ(rig.start(2, "0000"), 0);
    ASSERT_EQ(rig.modes(), "run run disabled");
    EXPECT_EQ(rig.cat("engine1_mode"), stock_or_patched<std::string>("load", "run"));

    ASSERT_EQ(rig.echo("engine3_load", "0000"), 0);
    EXPECT_EQ(rig.cat("engine3_mode"), stock_or_patched<std::string>("disabled", "load"));
}

TEST_P(StockFault, SaysRunOfADisabledEngineThatItDidNotStart) {
    ASSERT_EQ(rig.load(1, "9d0140ffc000"), 0);
    ASSERT_EQ(rig.set_mode(1, "disabled"), 0);
    ASSERT_EQ(rig.set_mode(1, "run"), 0);
    EXPECT_EQ(rig.cat("engine1_mode"), "run");
    EXPECT_EQ(rig.watch(1s).lit(), stock_or_patched(LedMask(), mask_of({1})));
}

TEST_P(StockFault, GoesFromRunStraightToLoad) {
    ASSERT_EQ(rig.start(1, "0000"), 0);
    ASSERT_EQ(rig.echo("engine1_load", "0000"), 0);
    EXPECT_THAT(rig.violations(), SizeIs(stock_or_patched(1, 0)));
}

TEST_P(StockFault, LosesTheLedRowAfterAProgramWithItsOwnTable) {
    ASSERT_EQ(rig.start(1, "9c03 9c83 c000 0100"), 0);
    rig.watch_ticks(5);
    ASSERT_EQ(rig.start(1, "9d80 40ff c000", "1"), 0);
    EXPECT_EQ(rig.watch_ticks(5).lit(), stock_or_patched(LedMask(), mask_of({1})));
}

TEST_P(StockFault, HidesABusErrorInAChangeOfMode) {
    rig.bus().fail_transfer(1);
    EXPECT_EQ(rig.set_mode(1, "load"), stock_or_patched(0, EIO));
}

TEST_P(StockFault, CallsABusErrorInAProgramInvalid) {
    ASSERT_EQ(rig.set_mode(1, "load"), 0);
    rig.bus().fail_transfer(stock_or_patched(10, 2));
    EXPECT_EQ(rig.echo("engine1_load", "40ff"), stock_or_patched(EINVAL, EIO));
}

TEST_P(StockFault, HidesThatTheCurrentWasNotSet) {
    rig.bus().fail_transfer(1);
    EXPECT_EQ(rig.echo("leds/lp5523:r/led_current", "10"), stock_or_patched(0, EIO));
    EXPECT_EQ(rig.cat("leds/lp5523:r/led_current"), stock_or_patched<std::string>("10", "50"));
}

TEST_P(StockFault, RefusesFullLengthFirmwareWithANewline) {
    rig.send_firmware(1, counting_program(d(1), 16) + "\n");
    ASSERT_EQ(rig.echo("run_engine", "1"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), stock_or_patched(LedMask(), mask_of({1})));
}

TEST_P(StockFault, KeepsQuietAboutBadFirmware) {
    rig.send_firmware(1, "nonsense\n");
    EXPECT_EQ(rig.echo("run_engine", "1"), stock_or_patched(0, EINVAL));
}

TEST_P(StockFault, KeepsQuietAboutTheFirstOfTwoEnginesFirmware) {
    rig.send_firmware(1, "nonsense\n");
    rig.send_firmware(2, "9d02 40ff c000\n");
    EXPECT_EQ(rig.echo("run_engine", "1"), stock_or_patched(0, EINVAL));
    EXPECT_THAT(rig.modes(), Not(HasSubstr("load")));
    EXPECT_EQ(rig.echo("run_engine", "1"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({2}));
}

TEST_P(StockFault, ForgetsBadFirmwareWhenTheEngineIsLoadedOrStopped) {
    rig.send_firmware(1, "nonsense\n");
    ASSERT_EQ(rig.echo("engine1_load", "9d0140ffc000"), 0);
    rig.send_firmware(2, "nonsense\n");
    ASSERT_EQ(rig.echo("run_engine", "0"), 0);
    EXPECT_EQ(rig.echo("run_engine", "1"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1}));
}

} // namespace
} // namespace lp55::test
