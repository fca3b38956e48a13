// SPDX-License-Identifier: GPL-2.0-only
#include "tests/kernel/guest.hpp"
#include "tests/kernel/worker.hpp"
#include "tests/support/outages.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/wiring.hpp"

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

constexpr const char* blink = "255 125 255 0 0 250 0 0";

class HardwarePattern : public Test {
protected:
    void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

    int echo(const std::string& led, const std::string& name, std::string_view value) const {
        return rig.echo("leds/lp5523:" + led + "/" + name, value);
    }
    int play(const std::string& led, std::string_view pattern) const {
        EXPECT_EQ(echo(led, "trigger", "pattern"), 0);
        return echo(led, "hw_pattern", pattern);
    }

    Rig rig = make_rig(DriverKind::patched);
};

TEST(StockDriver, HasNoHwPattern) {
    const Rig rig = make_rig(DriverKind::stock);
    ASSERT_EQ(rig.echo("leds/lp5523:r/trigger", "pattern"), 0);
    EXPECT_EQ(rig.echo("leds/lp5523:r/hw_pattern", blink), ENOENT);
}

TEST_F(HardwarePattern, PlaysWithNoBusTraffic) {
    ASSERT_EQ(play("r", blink), 0);
    rig.bus().reset_traffic();
    EXPECT_EQ(changes(rig.watch(700ms), d(7)),
              (Changes{{1, 255}, {257, 0}, {257 + 512, 255}, {769 + 256, 0}}));
    ASSERT_EQ(run_in(guest(), {"sleep", "0.3"}).status, 0);
    EXPECT_EQ(rig.bus().traffic().transfers, 0);
}

TEST_F(HardwarePattern, RepeatsAsOftenAsAskedAndThenObeysBrightness) {
    ASSERT_EQ(play("r", blink), 0);
    ASSERT_EQ(echo("r", "repeat", "3"), 0);
    EXPECT_THAT(onsets(rig.watch(10s)), ElementsAre(7, 7, 7));
    rig.set_brightness("lp5523:r", 9);
    EXPECT_EQ(rig.chip().light()[d(7)], 9);
}

TEST_F(HardwarePattern, GoesThroughTheLevelsThatTheSoftwarePatternDoes) {
    const std::string pattern = "20 200 220 100 220 0 90 150 140 100 140 0";
    ASSERT_EQ(echo("g", "trigger", "pattern"), 0);
    ASSERT_EQ(echo("g", "repeat", "1"), 0);
    ASSERT_EQ(echo("g", "hw_pattern", pattern), 0);
    const auto hardware = levels(rig.watch(1s), d(6));

    // The software trigger keeps the guest's time, and a slow host makes it skip levels.
    ASSERT_EQ(echo("r", "trigger", "pattern"), 0);
    ASSERT_EQ(echo("r", "repeat", "1"), 0);
    rig.timeline().release();
    rig.chip().start_recording();
    ASSERT_EQ(echo("r", "pattern", pattern), 0);
    while (rig.chip().light()[d(7)] != 140)
        ASSERT_EQ(run_in(guest(), {"sleep", "0.2"}).status, 0);

    auto position = hardware.begin();
    const auto software = levels(rig.chip().trace(), d(7));
    for (const int level : software)
        ASSERT_NE(position = std::find(position, hardware.end(), level), hardware.end())
            << PrintToString(software);
    EXPECT_EQ(hardware.back(), 140);
}

TEST_F(HardwarePattern, BorrowsTheLastDisabledEngineAndGivesItBackWithItsProgram) {
    ASSERT_EQ(rig.start(3, counting_program(d(1), 5)), 0);
    ASSERT_EQ(rig.set_mode(3, "disabled"), 0);
    ASSERT_EQ(play("r", blink), 0);
    EXPECT_EQ(rig.cat("engine3_mode"), "run");
    EXPECT_EQ(rig.set_mode(3, "load"), EBUSY);
    EXPECT_EQ(rig.echo("engine3_load", "c000"), EBUSY);
    EXPECT_EQ(rig.echo("engine3_leds", "1"), EBUSY);
    EXPECT_EQ(rig.echo("run_engine", "0"), EBUSY);
    ASSERT_EQ(rig.start(1, counting_program(d(2), 30)), 0);
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({2, 7}));

    const auto refused = run_in(guest(), {"sh", "-c", "echo 9d0140ff | lp55load engine3 -"});
    EXPECT_THAT(refused, reports(is_error(Diag::engine_busy, "engine3", "lp5523:r")));

    ASSERT_EQ(echo("r", "trigger", "none"), 0);
    ASSERT_EQ(echo("r", "brightness", "0"), 0);
    EXPECT_EQ(rig.modes(), "run disabled disabled");
    ASSERT_EQ(rig.set_mode(3, "run"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 2}));
}

TEST_F(HardwarePattern, MakesLp55loadRefuseBeforeItStopsAnyEngine) {
    ASSERT_EQ(echo("b", "trigger", "pattern"), 0);
    ASSERT_EQ(play("r", blink), 0);
    ASSERT_EQ(rig.start(1, counting_program(d(2), 30)), 0);

    const auto refused = run_in(guest(), {"sh", "-c", "echo 'set D1 to on' | lp55load -"});
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused, reports(is_error(Diag::engine_busy, "lp5523:r")));
    EXPECT_THAT(refused.errors, Not(HasSubstr("lp5523:b")));
    EXPECT_EQ(rig.modes(), "run disabled run");
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({2, 7}));

    EXPECT_EQ(run_in(guest(), {"sh", "-c", "echo 9d0140ffc000 | lp55load engine1 -"}).status, 0);
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 7}));
}

TEST_F(HardwarePattern, SaysWhyItCannotPlay) {
    EXPECT_EQ(play("r", "255 100"), EINVAL);
    EXPECT_EQ(play("r", repeated("1 10 2 10 ", 30)), ENOSPC);
    ASSERT_EQ(rig.load(1, counting_program(d(1), 95)), 0);
    EXPECT_EQ(play("r", blink), EBUSY) << "an engine is in load";
    ASSERT_EQ(rig.set_mode(1, "run"), 0);
    EXPECT_EQ(play("r", blink), ENOSPC);
    ASSERT_EQ(rig.set_mode(1, "disabled"), 0);
    for (const char* led : {"r", "g", "b"})
        ASSERT_EQ(play(led, blink), 0);
    EXPECT_EQ(play("kb1", blink), EBUSY) << "no engine is free";
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({5, 6, 7}));
}

TEST_F(HardwarePattern, GivesItsEngineBackWhenItHasEndedAndKeepsItsLastLevel) {
    for (const char* led : {"r", "g"}) {
        ASSERT_EQ(echo(led, "trigger", "pattern"), 0);
        ASSERT_EQ(echo(led, "repeat", "2"), 0);
        ASSERT_EQ(echo(led, "hw_pattern", "0 20 0 0 77 20 77 0"), 0);
    }
    EXPECT_EQ(rig.set_mode(2, "load"), EBUSY);
    rig.watch(1s);
    // MCE takes the first two engines.
    ASSERT_EQ(rig.load(1, counting_program(d(1), 48)), 0);
    ASSERT_EQ(rig.start(2, counting_program(d(2), 48)), 0);
    EXPECT_EQ(rig.modes(), "run run disabled");
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 2, 6, 7}));
    EXPECT_EQ(rig.chip().light()[d(7)], 77);
}

TEST_F(HardwarePattern, TurnsTheLedOffWhenItIsCleared) {
    ASSERT_EQ(echo("r", "trigger", "pattern"), 0);
    for (const char* repeat : {"-1", "1"}) {
        ASSERT_EQ(echo("r", "repeat", repeat), 0);
        ASSERT_EQ(echo("r", "hw_pattern", "255 100 255 0"), 0);
        ASSERT_EQ(rig.watch(1s).lit(), mask_of({7}));
        rig.cat("engine3_mode");
        ASSERT_EQ(echo("r", "hw_pattern", ""), 0);
        EXPECT_EQ(rig.watch(1s).lit(), LedMask()) << repeat;
        EXPECT_EQ(rig.modes(), "disabled disabled disabled");
    }
}

TEST_F(HardwarePattern, LetsTheOtherEnginesGoOnByItselfWhenTheBusIsBack) {
    ASSERT_EQ(rig.start(1, counting_program(d(1), 5)), 0);
    ASSERT_EQ(echo("r", "trigger", "pattern"), 0);
    rig.bus().fail_transfers(2, endless);
    ASSERT_EQ(echo("r", "hw_pattern", blink), EIO);
    ASSERT_EQ(run_in(guest(), {"sleep", "0.6"}).status, 0);
    ASSERT_EQ(rig.modes(), "run disabled load");
    rig.bus().cancel_fault();
    for (int tries = 0; tries < 100 && rig.modes() != "run disabled disabled"; ++tries)
        ASSERT_EQ(run_in(guest(), {"sleep", "0.1"}).status, 0);
    EXPECT_THAT(levels(rig.watch_ticks(9), d(1)), IsSupersetOf({1, 2, 3}));
}

class PatternOutage : public HardwarePattern, public WithParamInterface<std::size_t> {};

INSTANTIATE_TEST_SUITE_P(, PatternOutage, outage_lengths());

TEST_P(PatternOutage, LosesNoEngine) {
    rig.chip().busy_time = {};
    ASSERT_EQ(rig.start(1, counting_program(d(1), 5)), 0);
    ASSERT_EQ(echo("r", "trigger", "pattern"), 0);
    const auto check = [&] {
        ASSERT_EQ(echo("r", "hw_pattern", ""), 0);
        ASSERT_EQ(rig.load(2, "9d02 40ff 4000"), 0);
        ASSERT_EQ(rig.start(3, "9d03 40ff 4000"), 0);
        const Trace trace = rig.watch_ticks(9);
        ASSERT_EQ(trace.lit(), mask_of({1, 2, 3}));
        ASSERT_THAT(levels(trace, d(1)), IsSupersetOf({1, 2, 3}));
        ASSERT_THAT(levels(trace, d(3)), IsSupersetOf({0, 255}));
    };
    const auto playing = [&] {
        ASSERT_EQ(echo("r", "hw_pattern", ""), 0);
        for (const unsigned engine : {2U, 3U})
            ASSERT_EQ(rig.set_mode(engine, "disabled"), 0);
        ASSERT_EQ(echo("r", "hw_pattern", blink), 0);
        rig.watch_ticks(9);
    };
    // This clears the pattern that is playing, and then starts another.
    const auto replace = [&] { return echo("r", "hw_pattern", blink); };
    EXPECT_GE(sweep_outages(rig, GetParam(), {playing, replace, check}), 10);
}

/// Red is D7, green D1 and blue D2.
class MulticolorPattern : public Test {
protected:
    struct Booted {
        fakes::Lp5523 chip;
        std::unique_ptr<harness::Vm> vm =
            boot({{I2cAddress{0x32}, &chip,
                   Wiring{&lp5523,
                          {multi_led({{6, LedColour::red, 50, 50, "rgb"},
                                      {0, LedColour::green, 50, 50, "rgb"},
                                      {1, LedColour::blue, 50, 50, "rgb"}})}}
                       .chip_node()
                       .source}});
    };

    static void TearDownTestSuite() {
        release_after_suite([] { booted.reset(); });
    }

    static Rig probed() {
        if (!booted || booted->vm->has_failed())
            booted = std::make_unique<Booted>();
        booted->vm->timeline().release();
        booted->vm->load_driver(DriverKind::patched);
        return rig_on(*booted->vm, booted->chip, "0-0032");
    }

    void SetUp() override {
        ASSERT_EQ(echo("multi_intensity", "255 102 0"), 0);
        ASSERT_EQ(echo("trigger", "pattern"), 0);
    }
    void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

    int echo(const std::string& name, std::string_view value) const {
        return rig.echo("leds/rgb/" + name, value);
    }
    std::array<int, 3> colour() const {
        const Levels now = rig.chip().light();
        return {now[d(7)], now[d(1)], now[d(2)]};
    }

    static inline std::unique_ptr<Booted> booted;
    Rig rig = probed();
};

TEST_F(MulticolorPattern, KeepsItsColoursInStepOnOneEngine) {
    rig.chip().start_recording();
    // The driver waits for the engine's first instructions.
    rig.timeline().release();
    ASSERT_EQ(echo("hw_pattern", "0 500 250 500"), 0);
    rig.timeline().hold();
    EXPECT_EQ(rig.modes(), "disabled disabled run");
    EXPECT_LE(std::ranges::max(levels(rig.chip().trace(), d(7))), 250) << "a flash at the start";
    const Trace trace = rig.watch(20s);
    EXPECT_EQ(std::ranges::max(levels(trace, d(7))), 250);
    EXPECT_EQ(trace.lit(), mask_of({1, 7}));
    for (const auto& sample : trace.samples())
        ASSERT_NEAR(sample.levels[d(1)], sample.levels[d(7)] * 0.4, 1);
}

TEST_F(MulticolorPattern, TakesANewColourWhileItPlays) {
    ASSERT_EQ(echo("hw_pattern", "85 100 85 0"), 0);
    rig.watch(1s);
    EXPECT_THAT(colour(), ElementsAre(85, 34, 0));
    ASSERT_EQ(echo("multi_intensity", "0 30 255"), 0);
    // The LED core passes that on from a work item.
    ASSERT_EQ(run_in(dynamic_cast<harness::Vm&>(rig.sysfs()), {"sleep", "0.2"}).status, 0);
    rig.watch(1s);
    EXPECT_THAT(colour(), ElementsAre(0, 10, 85));
}

TEST_F(MulticolorPattern, LeavesTheLedAndTheEngineAsTheyWere) {
    ASSERT_EQ(rig.load(3, "9d80 4011 c000", "001"), 0);
    ASSERT_EQ(rig.set_mode(3, "disabled"), 0);
    ASSERT_EQ(echo("repeat", "1"), 0);
    ASSERT_EQ(echo("hw_pattern", "255 100 255 0 85 100 85 0"), 0);
    rig.watch(1s);
    EXPECT_THAT(colour(), ElementsAre(85, 34, 0));

    ASSERT_EQ(rig.set_mode(3, "run"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 3, 7}));
    EXPECT_THAT(colour(), ElementsAre(85, 34, 0));
    ASSERT_EQ(rig.start(1, "9d02 4044 c000"), 0);
    rig.watch(1s);
    EXPECT_THAT(colour(), ElementsAre(85, 34, 0x44)) << "no longer ratiometric";
}

TEST_F(MulticolorPattern, LeavesNoOutputScaledOrOffAfterAnOutage) {
    rig.chip().busy_time = {};
    const auto clear = [&] { ASSERT_EQ(echo("hw_pattern", ""), 0); };
    const auto play = [&] { return echo("hw_pattern", blink); };
    const auto check = [&] {
        clear();
        EXPECT_THAT(colour(), ElementsAre(0, 0, 0));
        // The level stays after the engine has let go, but only on an output that is on.
        ASSERT_EQ(rig.start(1, "9d02 4044 9d00 c000"), 0);
        rig.watch_ticks(9);
        EXPECT_THAT(colour(), ElementsAre(0, 0, 0x44));
    };
    for (const std::size_t length : {std::size_t{3}, endless})
        EXPECT_GE(sweep_outages(rig, length, {[&] { ASSERT_EQ(play(), 0); }, play, check}), 20);
}

} // namespace
} // namespace lp55::test
