// SPDX-License-Identifier: GPL-2.0-only
// What only I2C and USB can do, and what can go wrong on them.
#include "board/current_limit.hpp"
#include "device/direct/direct_device.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/station.hpp"

#include <gmock/gmock.h>

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;
using fakes::BridgeFault;
using fakes::Fault;

const std::string full = "9d80 40ff c000";

class Direct : public TestWithParam<Route> {
protected:
    Station station{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(, Direct, Values(Route::i2c, Route::usb), PrintToStringParamName());

TEST_P(Direct, StartsTheClockAndThePumpAndNeverGivesTheResetCurrent) {
    station.bus().log = [&](const std::string&) {
        const bool is_enabled = station.lp5523_chip().light() != Levels();
        for (const Led led : all_leds)
            EXPECT_TRUE(!is_enabled || station.lp5523_chip().mean_milliamps(led) <= 5);
    };
    station.load({{1, full, LedMask::all()}});
    station.watch(10ms);
    for (const Led led : all_leds)
        EXPECT_DOUBLE_EQ(station.lp5523_chip().mean_milliamps(led), 5);
}

TEST_P(Direct, LowersAStartedChipsCurrentsOnlyIfTheyAreTooHigh) {
    station.registers().write(0x00, 0x40);
    station.registers().write(0x27, 0);
    station.registers().write(0x28, 90);
    station.watch(1ms);
    const auto report = station.load({{1, full, mask_of({1, 2, 3})}});
    station.watch(10ms);
    EXPECT_DOUBLE_EQ(station.lp5523_chip().mean_milliamps(d(1)), 5);
    EXPECT_DOUBLE_EQ(station.lp5523_chip().mean_milliamps(d(3)), 9);
    EXPECT_THAT(report.warnings, ElementsAre(IsProblem(Diag::led_dark, "kb2"),
                                             IsProblem(Diag::current_lowered, "kb1", "17.5 mA")));
}

TEST_P(Direct, WorksOnAChipWhoseAutoIncrementIsOff) {
    station.load({{1, full, mask_of({1})}});
    station.registers().write(0x36, 0x19);
    station.load({{2, counting_program(d(2), 40)}});
    EXPECT_EQ(first(39, levels(station.watch(1s), d(2))), one_round_of(38));
    EXPECT_EQ(station.registers().read(0x36), 0x19);
}

TEST_P(Direct, WithNoBoardTheCeilingIsFiveMilliamps) {
    const Station bare(GetParam(), lp55231);
    ASSERT_EQ(bare.lp55ctl({"set", "brightness", "D1", "255"}).status, 0);
    EXPECT_THAT(bare.lp55ctl({"set", "current", "D1", "5.1"}),
                reports(is_error(Diag::current_limit_unknown, "--max-current")));
    EXPECT_DOUBLE_EQ(bare.lp5523_chip().mean_milliamps(d(1)), 5);
    ASSERT_EQ(bare.lp55ctl({"set", "current", "D1", "20", "--max-current", "20"}).status, 0);
    EXPECT_DOUBLE_EQ(bare.lp5523_chip().mean_milliamps(d(1)), 20);
}

TEST_P(Direct, ALowerMaximumHoldsForTheStartUpToo) {
    station.load({{1, full, mask_of({1})}}, {.max_current = {{20}}});
    station.watch(10ms);
    EXPECT_DOUBLE_EQ(station.lp5523_chip().mean_milliamps(d(1)), 2);
    const Station other(GetParam());
    ASSERT_EQ(other.lp55ctl({"set", "brightness", "D1", "255", "--max-current", "2"}).status, 0);
    EXPECT_DOUBLE_EQ(other.lp5523_chip().mean_milliamps(d(1)), 2);
}

TEST_P(Direct, AChipOfAnotherFamilyIsNeverEnabled) {
    for (const Chip* real : {&lp5521, &lp5523, &lp5562, &lp5569})
        for (const Chip* named : {&lp5523, &lp5569}) {
            const Station other(GetParam(), *real);
            const auto device = open_device(other.host(), {other.choice().device, named});
            const auto problem = problem_of([&] { device->set_brightness(d(1), 255); });
            EXPECT_EQ(Value(problem, IsProblem(Diag::wrong_chip)), real != named)
                << real->name << " as " << named->name;
            EXPECT_EQ(other.registers().read(0) & 0x40, real == named ? 0x40 : 0);
        }
}

TEST_P(Direct, NoChipAtTheAddressSaysWhatToCheck) {
    const auto device =
        open_device(station.host(), {GetParam() == Route::i2c ? "i2c:1:0x33" : "usb:33"});
    EXPECT_THAT(problem_of([&] { device->status(); }),
                IsProblem(Diag::chip_not_answering, ":0x33", "EN pin"));
}

TEST_P(Direct, ADryRunAndAStatusWriteNothing) {
    station.bus().log = [](const std::string& line) { EXPECT_THAT(line, HasSubstr(" r")); };
    station.load({{1, full, mask_of({1})}}, {.dry_run = true});
    EXPECT_THAT(station.lp55ctl({"status"}).output, HasSubstr("standby"));
    EXPECT_GT(station.bus().traffic().transfers, 0);
}

TEST_P(Direct, AStoppedProgramMakesRoomAndThenCannotBeRun) {
    station.load({{1, counting_program(d(1), 50)}}, {.run = false});
    EXPECT_THAT(station.load({{2, counting_program(d(2), 50)}}).warnings,
                Contains(IsProblem(Diag::program_evicted, "engine1")));
    EXPECT_EQ(errno_of([&] { station.device().run({engine1}); }), ENOEXEC);
}

TEST_P(Direct, AnEngineLeftInLoadIsPointedOutAndCleared) {
    station.load({{1, "9d01 0201 0000"}});
    station.registers().update(0x01, 0x03, 0x01);
    station.watch(2ms);
    EXPECT_THAT(station.lp55ctl({"status"}).output, HasSubstr("engine3 was left in load mode"));
    ASSERT_EQ(station.lp55ctl({"stop", "engine3"}).status, 0);
    EXPECT_GT(levels(station.watch(10ms), d(1)).size(), 3);
}

TEST_P(Direct, StepsThroughAProgram) {
    // ld ra, 7; mux_sel 7; set_pwm ra; ramp by 3; end
    station.load({{2, "9007 9d07 8460 4203 c000"}}, {.run = false});
    const auto outcome = station.lp55ctl({"step", "engine2", "3"});
    EXPECT_THAT(outcome.output,
                MatchesRegex("[^\n]*engine2 held pc  1 a   7 maps none \\| next: mux_sel[^\n]*\n"
                             "[^\n]*pc  2 a   7 maps r [^\n]*\n"
                             "levels( +0){6} +7 +0 +0 [^\n]*pc  3 [^\n]*next: ramp[^\n]*\n"));
    EXPECT_THAT(levels(station.watch(1s), d(7)), ElementsAre(7));
    ASSERT_EQ(station.lp55ctl({"run"}).status, 0);
    EXPECT_THAT(levels(station.watch(1s), d(7)), ElementsAre(8, 9, 10));
    EXPECT_THAT(station.violations(), IsEmpty());
}

TEST_P(Direct, AStepThatWaitsForATriggerSaysSo) {
    station.load({{1, "e100 c000"}}, {.run = false});
    EXPECT_THAT(station.lp55ctl({"step", "engine1", "--for", "50ms"}),
                reports(is_error(Diag::timed_out, "trigger")));
}

TEST_P(Direct, WatchPrintsEachChangeOnce) {
    station.load({{1, "9d01 7e02 c000"}});
    station.watch(2ms);
    EXPECT_THAT(station.lp55ctl({"watch", "--for", "2s", "--every", "100ms"}).output,
                MatchesRegex(" +0.0.. s  levels   1[^\n]*engine1 pc  1 a   0 maps kb1\n"
                             " +0.5.. s  levels   2[^\n]*\n"
                             " +1.0.. s  levels   2[^\n]*engine1 held pc  0[^\n]*\n"));
}

TEST_P(Direct, WaitsForTheRightEnginesInterrupt) {
    station.load({{1, "d000"}, {2, "7e00 7e00 d000"}});
    const Duration began = station.clock().now();
    EXPECT_EQ(station.lp55ctl({"wait", "engine2"}).output, "interrupt from engine2\n");
    EXPECT_THAT(station.clock().now() - began, AllOf(Ge(968ms), Le(990ms)));
    EXPECT_THAT(station.lp55ctl({"wait", "--for", "1s"}),
                reports(is_error(Diag::timed_out, "interrupt")));
}

TEST_P(Direct, LookingKeepsAnInterruptAndANewLoadDropsIt) {
    station.load({{1, "4000 d000"}});
    station.watch(1s);
    ASSERT_EQ(station.lp55ctl({"status"}).status, 0);
    EXPECT_EQ(station.lp55ctl({"wait", "--for", "1s"}).status, 0);
    station.device().run({engine1});
    station.watch(1s);
    station.load({{1, "4000 c000"}});
    EXPECT_EQ(station.lp55ctl({"wait", "--for", "1s"}).status, 1);
}

TEST_P(Direct, MeasuresTemperatureAndVoltages) {
    station.lp5523_chip().environment.celsius = -12;
    EXPECT_EQ(station.lp55ctl({"temperature"}).output, "-12 °C\n");
    // The converter's steps are 30 mV, from -1.478 V.
    EXPECT_THAT(station.lp55ctl({"voltages"}).output,
                AllOf(HasSubstr("VDD       3.59 V"), HasSubstr("D7 r      2.72 V")));
    EXPECT_EQ(station.chip().light(), Levels());
}

TEST_P(Direct, ConformanceAsksBeforeItResetsAChipWithPrograms) {
    station.load({{1, full, mask_of({1})}});
    EXPECT_THAT(station.lp55ctl({"conformance"}),
                reports(is_error(Diag::needs_restart, "--restart")));
    const auto outcome = station.lp55ctl({"conformance", "--restart"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output, ContainsRegex("\n[1-9][0-9] agree, 0 disagree"));
    EXPECT_EQ(station.chip().light(), Levels());
}

TEST_P(Direct, TheLp5569HasAllItsWordsItsRowsItsFadersAndItsLedTest) {
    const Station large(GetParam(), lp5569);
    large.lp5523_chip().environment.open_leds = mask_of({9});
    EXPECT_THAT(large.device().self_test(), ElementsAre("D9 is open"));
    large.load({{1, counting_program(d(1), 150)}, {2, counting_row_program(104), mask_of({9})}});
    const Trace trace = large.watch(1s);
    EXPECT_EQ(first(149, levels(trace, d(1))), one_round_of(148));
    EXPECT_EQ(first(104, levels(trace, d(9))), one_round_of(103));
    large.device().assign_fader(d(1), all_faders[2]);
    EXPECT_EQ(large.watch(1s).lit(), mask_of({9}));
    EXPECT_THAT(large.violations(), IsEmpty());
}

TEST_P(Direct, TheLp5562LetsAnEngineDriveAnyColour) {
    const Station small(GetParam(), lp5562);
    small.load({{1, "4011 c000", mask_of({1, 4})}, {2, "4022 c000"}});
    small.device().set_brightness(d(3), 5);
    small.watch(1s);
    EXPECT_THAT(small.chip().light().values, ElementsAre(0x11, 0x22, 5, 0x11, 0, 0, 0, 0, 0));
    small.device().stop({engine1});
    EXPECT_EQ(small.watch(1s).lit(), mask_of({2, 3}));
    EXPECT_THAT(small.violations(), IsEmpty());
}

TEST_P(Direct, TheLp5521ReadsBackOnlyWhatIsNotRunning) {
    const Station small(GetParam(), lp5521);
    EXPECT_EQ(errno_of([&] { small.load({{1, "4011 c000", mask_of({2})}}); }), EINVAL);
    small.device().set_brightness(d(1), 7);
    small.load({{2, "4022 7f00 a001"}, {3, "4033 c000"}});
    small.device().stop({engine3});
    const Memory memory = small.device().read_memory(Restart::forbidden);
    EXPECT_THAT(memory.obstacle, IsProblem(Diag::needs_restart, "engine2"));
    EXPECT_EQ(memory.image.value().at(Address(32)), 0x4033);
    small.device().run({engine3});
    small.watch(1s);
    EXPECT_THAT(small.chip().light().values, ElementsAre(7, 0x22, 0x33, 0, 0, 0, 0, 0, 0));
    EXPECT_THAT(small.violations(), IsEmpty());
    EXPECT_EQ(errno_of([&] { small.device().set_variable_d(1); }), EOPNOTSUPP);
}

TEST_P(Direct, NinetySixWordsTakeLittleMoreThanTheirOwnBytes) {
    const auto thirds = counting_program(d(1), 32);
    const ProgramSet image{&lp5523, read_image(repeated(thirds, 3), &lp5523, "0,32,64"), {}};
    for (const bool verify : {false, true})
        for (const auto& programs : {image, station.programs({{1, counting_program(d(1), 96)}})}) {
            const Station fresh(GetParam());
            // From power-on, and then in place of a running program.
            for (const std::size_t bytes : {verify ? 484 : 250, verify ? 501 : 267}) {
                fresh.bus().reset_traffic();
                fresh.device().load(programs, {.verify = verify});
                EXPECT_LE(fresh.bus().traffic().bytes, bytes);
            }
        }
}

/// Spoils each step of a load in turn, on a chip in standby and beside a running engine.
/// `is_pending` calls the fault off, and tells if the load had ended before it.
void sweep(Route route, const std::function<void(const Station&, std::size_t)>& spoil,
           const std::function<bool(const Station&)>& is_pending) {
    for (const Chip* chip : {&lp5521, &lp5523, &lp5562, &lp5569})
        for (const bool beside_another : {false, true}) {
            const bool is_basic = chip->is_basic();
            const std::size_t top = is_basic ? 12 : 38;
            const Station::Program program{
                2, counting_row_program(top + 1).substr(is_basic ? 4 : 0), mask_of({2})};
            for (std::size_t number = 1;; ++number) {
                SCOPED_TRACE(std::string(chip->name) + ", step " + std::to_string(number));
                const Station station(route, *chip);
                if (beside_another)
                    station.load({{1, is_basic ? "4001 4002" : "9d01 4001 4002", mask_of({1})}});
                spoil(station, number);
                const int code = errno_of([&] { station.load({program}); });
                if (is_pending(station)) {
                    ASSERT_GT(number, 7);
                    break;
                }
                ASSERT_NE(code, 0);
                station.clock().sleep(3s);
                const Trace after = station.watch(20ms);
                ASSERT_LE(levels(after, d(2)).size(), 1) << "the half-loaded engine must stand";
                ASSERT_EQ(levels(after, d(1)).size() > 3, beside_another);
                station.chip().start_recording();
                station.load({program});
                station.bus().advance(30ms);
                ASSERT_THAT(levels(station.chip().trace(), d(2)), IsSupersetOf(one_round_of(top)));
            }
        }
}

TEST_P(Direct, EveryTransferFailedInTurn) {
    for (const Fault fault : {Fault::lost, Fault::cut_short, Fault::unacknowledged})
        sweep(
            GetParam(),
            [&](const Station& each, std::size_t number) {
                each.bus().fail_transfer(number, fault);
            },
            [](const Station& each) { return each.bus().cancel_fault(); });
}

TEST(Bridge, EveryExchangeOfALoadSpoiledInTurn) {
    for (const BridgeFault mishap : {BridgeFault::request_dropped, BridgeFault::request_corrupted,
                                     BridgeFault::request_delayed, BridgeFault::reply_dropped,
                                     BridgeFault::reply_corrupted, BridgeFault::reply_delayed})
        sweep(
            Route::usb,
            [&](const Station& each, std::size_t number) {
                each.bridge().corrupt_exchange(number, mishap);
            },
            [](const Station& each) { return each.bridge().cancel_mishap(); });
}

TEST(DeviceNames, AreReadAsPeopleWriteThem) {
    EXPECT_EQ(BusAddress::parse("I2C:10:0X32")->name(), "i2c:10:0x32");
    EXPECT_EQ(BusAddress::parse("i2c:1:32")->name(), "i2c:1:0x32");
    EXPECT_EQ(BusAddress::parse("usb:RPB-1:0x74")->serial, "RPB-1");
    EXPECT_FALSE(BusAddress::parse("2-0032"));
    // 50 is 0x32 to i2cget, and an EEPROM to i2cdetect.
    for (const char* wrong :
         {"i2c:1:50", "i2c:0x32", "i2c:a:0x32", "usb", "usb:0x80", "usb:a:b:0x32"})
        EXPECT_THROW(BusAddress::parse(wrong), UsageError) << wrong;
}

TEST(Lp55ctl, SaysWhatNeedsI2cAndListsWhatThereIs) {
    const Station station(Route::stock_driver);
    for (const char* command : {"watch", "wait", "temperature", "voltages", "conformance"})
        EXPECT_THAT(station.lp55ctl({command}),
                    reports(is_error(Diag::needs_i2c, "--device i2c:")));
    EXPECT_THAT(station.lp55ctl({"dump"}), reports(is_error(Diag::needs_driver_or_i2c)));
    EXPECT_THAT(station.lp55ctl({"list"}).output, StartsWith("2-0032     LP5523, stock driver"));
    EXPECT_THAT(Station(Route::usb).lp55ctl({"list"}).output, StartsWith("usb:RPB-1:"));
}

TEST(Lp55ctl, WrongUsageTouchesNothing) {
    const Station station(Route::i2c);
    for (const auto& words : std::vector<std::vector<std::string>>{{},
                                                                   {"staus"},
                                                                   {"status", "x"},
                                                                   {"stop", "engine4"},
                                                                   {"set", "d", "256"},
                                                                   {"set", "fader4", "1"},
                                                                   {"set", "brightness", "x", "1"},
                                                                   {"step", "engine1", "0"}})
        EXPECT_EQ(station.lp55ctl(words).status, 2) << PrintToString(words);
    EXPECT_EQ(station.bus().traffic().transfers, 0);
}

} // namespace
} // namespace lp55::test
