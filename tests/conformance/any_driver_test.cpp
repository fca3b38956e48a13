// SPDX-License-Identifier: GPL-2.0-only
// What the stock and the patched driver must both do.
#include "tests/support/rig.hpp"

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

/// On for 1 + 32 ticks, off for 1 + 32 + 2.
constexpr const char* blink = "9d8040ff4200400042000000";
const Changes two_blinks{{1, 255}, {34, 0}, {69, 255}, {102, 0}};

class AnyDriver : public TestWithParam<DriverKind> {
protected:
    Rig rig = make_rig(GetParam());
};

INSTANTIATE_TEST_SUITE_P(, AnyDriver, Values(DriverKind::stock, DriverKind::patched), driver_name);

TEST_P(AnyDriver, ProbesWithoutViolationsAndLeavesAllDark) {
    EXPECT_THAT(rig.violations(), IsEmpty());
    EXPECT_EQ(rig.modes(), "disabled disabled disabled");
    EXPECT_EQ(rig.cat("engine2_mode"), "disabled");
    EXPECT_EQ(rig.cat("engine2_leds"), "000000000");
    EXPECT_EQ(rig.watch(1s).lit(), LedMask());
}

TEST_P(AnyDriver, HasTheN900sLeds) {
    EXPECT_EQ(rig.cat("name"), "lp5523");
    EXPECT_THAT(rig.sysfs().list(rig.path() + "/leds"),
                ElementsAre("lp5523:b", "lp5523:g", "lp5523:kb1", "lp5523:kb2", "lp5523:kb3",
                            "lp5523:kb4", "lp5523:kb5", "lp5523:kb6", "lp5523:r"));
    EXPECT_EQ(rig.cat("/sys/class/leds/lp5523:r/device/engine1_mode"), "disabled");
    EXPECT_THAT(rig.cat("leds/lp5523:r/trigger"), MatchesRegex(R"(\[none\] .*timer pattern)"));
    EXPECT_EQ(rig.sysfs().read(rig.path() + "/of_node/led@6/reg"), std::string("\0\0\0\6", 4));
}

TEST_P(AnyDriver, RefusesTheWrongKindOfAccess) {
    EXPECT_EQ(rig.cat("run_engine"), "errno " + std::to_string(EACCES));
    EXPECT_EQ(rig.echo("selftest", "1"), EACCES);
    EXPECT_EQ(rig.cat("engine4_mode"), "errno " + std::to_string(ENOENT));
}

TEST_P(AnyDriver, RunsAProgramOnTheMaskedLeds) {
    ASSERT_EQ(rig.start(1, blink, "000001100"), 0);
    const Trace trace = rig.watch_ticks(130);
    EXPECT_EQ(trace.lit(), mask_of({6, 7}));
    EXPECT_EQ(changes(trace, d(7)), two_blinks);
    EXPECT_EQ(rig.cat("engine1_mode"), "run");
    EXPECT_EQ(rig.cat("engine1_leds"), "000001100");
    EXPECT_THAT(rig.violations(), IsEmpty());
}

TEST_P(AnyDriver, TakesTheMaskAfterTheProgram) {
    ASSERT_EQ(rig.load(3, blink), 0);
    ASSERT_EQ(rig.echo("engine3_leds", "01"), 0);
    ASSERT_EQ(rig.set_mode(3, "run"), 0);
    EXPECT_EQ(changes(rig.watch_ticks(130), d(2)), two_blinks);
}

TEST_P(AnyDriver, RepeatsAProgramWithNoFinalJump) {
    ASSERT_EQ(rig.start(2, "9d8040ff420040004200", "1"), 0);
    EXPECT_EQ(changes(rig.watch_ticks(130), d(1)), two_blinks);
}

TEST_P(AnyDriver, TreatsAJumpPastTheEndAsAJumpToTheStart) {
    ASSERT_EQ(rig.start(1, repeated("4007", 16)), 0);
    ASSERT_EQ(rig.start(1, "9d0140014002a009"), 0);
    EXPECT_EQ(changes(rig.watch_ticks(8), d(1)), (Changes{{1, 1}, {2, 2}, {6, 1}, {7, 2}}));
}

TEST_P(AnyDriver, TakesBlanksCapitalsAndLoneDigits) {
    for (const char* text :
         {"9D80 40FF 4200 4000 4200 0000", " 9d 80\t40 ff\n42 0 40 0 42 0 0 0"}) {
        ASSERT_EQ(rig.start(1, text, "1"), 0) << text;
        EXPECT_EQ(changes(rig.watch_ticks(130), d(1)), two_blinks) << text;
    }
    EXPECT_EQ(rig.write("engine1_load", blink), 0);
    EXPECT_EQ(rig.write("engine1_load", std::string(blink) + '\0'), 0);
    EXPECT_EQ(rig.write("engine1_mode", std::string("run \n\0", 6)), 0);
    EXPECT_EQ(rig.modes(), "run disabled disabled");
}

TEST_P(AnyDriver, RefusesHalfAWordAndWhatIsNotHex) {
    EXPECT_EQ(rig.load(1, "9d8040"), EINVAL);
    EXPECT_EQ(rig.load(1, "9d80 zz00"), EINVAL);
}

TEST_P(AnyDriver, TakesAMaskOnlyInLoad) {
    EXPECT_EQ(rig.echo("engine1_leds", "111111111"), EINVAL);
    ASSERT_EQ(rig.set_mode(1, "load"), 0);
    EXPECT_EQ(rig.echo("engine1_leds", "11x"), EINVAL);
    EXPECT_EQ(rig.cat("engine1_leds"), "000000000");
}

TEST_P(AnyDriver, StartsAllLoadedEnginesInTheSameTick) {
    ASSERT_EQ(rig.load(1, blink, "1"), 0);
    ASSERT_EQ(rig.load(3, blink, "001"), 0);
    ASSERT_EQ(rig.set_mode(3, "run"), 0);
    const Trace trace = rig.watch_ticks(130);
    EXPECT_EQ(changes(trace, d(1)), two_blinks);
    EXPECT_EQ(changes(trace, d(3)), two_blinks);
}

TEST_P(AnyDriver, LetsEnginesBeFilledAndStartedOneByOneAfterAllEnteredLoad) {
    ASSERT_EQ(rig.set_mode(1, "load"), 0);
    ASSERT_EQ(rig.set_mode(2, "load"), 0);
    for (const unsigned engine : {1U, 2U}) {
        const auto prefix = "engine" + std::to_string(engine);
        ASSERT_EQ(rig.echo(prefix + "_leds", engine == 1 ? "1" : "01"), 0);
        ASSERT_EQ(rig.echo(prefix + "_load", blink), 0);
        ASSERT_EQ(rig.set_mode(engine, "run"), 0);
    }
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 2}));
}

TEST_P(AnyDriver, HoldsTheOthersWhileOneIsInLoadAndThenLetsThemGoOn) {
    ASSERT_EQ(rig.start(1, "9d0104ff0000"), 0);
    rig.watch_ticks(21);
    ASSERT_EQ(rig.load(2, blink, "01"), 0);
    EXPECT_THAT(levels(rig.watch(1s), d(1)), ElementsAre(10));
    ASSERT_EQ(rig.set_mode(2, "run"), 0);
    EXPECT_EQ(changes(rig.watch_ticks(4), d(1)), (Changes{{0, 11}, {2, 12}}));
}

TEST_P(AnyDriver, KeepsProgramAndMaskWhileDisabled) {
    ASSERT_EQ(rig.start(2, blink, "0001"), 0);
    rig.watch_ticks(40);
    ASSERT_EQ(rig.set_mode(2, "disabled"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), LedMask());
    ASSERT_EQ(rig.set_mode(2, "load"), 0);
    ASSERT_EQ(rig.set_mode(2, "run"), 0);
    EXPECT_EQ(changes(rig.watch_ticks(130), d(4)), two_blinks);
}

TEST_P(AnyDriver, KeepsTheStockAddressesForShortPrograms) {
    for (const unsigned engine : {1U, 2U, 3U})
        ASSERT_EQ(rig.load(engine, counting_row_program(15), std::string(engine, '1')), 0);
    ASSERT_EQ(rig.set_mode(1, "run"), 0);
    const Machine& machine = rig.chip().machine();
    for (const Engine engine : all_engines) {
        EXPECT_EQ(machine.engine(engine).start, Address(std::size_t{16} * engine.index()));
        EXPECT_EQ(machine.word_at(Address(0x30 + 16 * engine.index())), (2 << engine.index()) - 1);
    }
}

TEST_P(AnyDriver, RunsProgramsThatHaveStockAddressesBuiltIn) {
    // Engine 2 has a row of its own at 0x13, and engine 3 names its LED row outright.
    ASSERT_EQ(rig.load(2, "9f93 4011 c000 0100"), 0);
    ASSERT_EQ(rig.start(3, "9fd0 4022 c000", "01"), 0);
    const Trace trace = rig.watch_ticks(5);
    EXPECT_THAT(levels(trace, d(9)), ElementsAre(0x11));
    EXPECT_THAT(levels(trace, d(2)), ElementsAre(0x22));
}

TEST_P(AnyDriver, LetsAProgramKeepItsTableInADisabledEnginesSlot) {
    ASSERT_EQ(rig.load(3, "0004 0008"), 0);
    ASSERT_EQ(rig.set_mode(3, "disabled"), 0);
    ASSERT_EQ(rig.start(1, "9c20 9ca1 40ff 9d80 40ff c000"), 0);
    EXPECT_THAT(onsets(rig.watch_ticks(8)), ElementsAre(3, 4));
}

TEST_P(AnyDriver, LoadsThroughTheFirmwareRoute) {
    rig.send_firmware(2, "9d0740ff4200400042000000\n");
    EXPECT_EQ(rig.cat("select_engine"), "2");
    EXPECT_EQ(rig.cat("engine2_mode"), "load");
    ASSERT_EQ(rig.echo("run_engine", "1"), 0);
    EXPECT_EQ(changes(rig.watch_ticks(140), d(7)).at(4), std::pair(137L, 255));
    ASSERT_EQ(rig.echo("run_engine", "0"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), LedMask());
    EXPECT_EQ(rig.echo("select_engine", "4"), EINVAL);
}

TEST_P(AnyDriver, SetsBrightnessAndKeepsCurrentWithinTheBoardsLimit) {
    rig.set_brightness("lp5523:g", 255);
    EXPECT_DOUBLE_EQ(rig.chip().mean_milliamps(d(6)), 5.0);
    EXPECT_EQ(rig.echo("leds/lp5523:g/led_current", "101"), EINVAL);
    EXPECT_EQ(rig.echo("leds/lp5523:g/led_current", "100"), 0);
    EXPECT_DOUBLE_EQ(rig.chip().mean_milliamps(d(6)), 10.0);
    EXPECT_EQ(rig.cat("leds/lp5523:g/max_current"), "100");
}

TEST_P(AnyDriver, DimsThroughAMasterFader) {
    rig.set_brightness("lp5523:kb1", 200);
    ASSERT_EQ(rig.echo("master_fader_leds", "200000000"), 0);
    EXPECT_EQ(rig.chip().light()[d(1)], 0);
    ASSERT_EQ(rig.echo("master_fader2", "0x33"), 0);
    EXPECT_EQ(rig.chip().light()[d(1)], 40);
    EXPECT_EQ(rig.cat("master_fader2"), "51");
    EXPECT_EQ(rig.cat("master_fader_leds"), "200000000");
    EXPECT_EQ(rig.echo("master_fader2", "256"), EINVAL);
}

TEST_P(AnyDriver, SelfTestFindsOpenAndShortedLeds) {
    EXPECT_EQ(rig.cat("selftest"), "OK");
    rig.chip().environment.open_leds = mask_of({2});
    rig.chip().environment.shorted_leds = mask_of({9});
    EXPECT_EQ(rig.cat("selftest"), "LED 1 FAIL\nLED 8 FAIL");
}

} // namespace
} // namespace lp55::test
