// SPDX-License-Identifier: GPL-2.0-only
#include "tests/kernel/guest.hpp"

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
    ASSERT_EQ(echo("r", "brightness", "9"), 0);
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
    EXPECT_THAT(refused.errors, AllOf(HasSubstr("EBUSY"), HasSubstr("a hw_pattern on lp5523:r")));

    ASSERT_EQ(echo("r", "trigger", "none"), 0);
    ASSERT_EQ(echo("r", "brightness", "0"), 0);
    EXPECT_EQ(rig.modes(), "run disabled disabled");
    ASSERT_EQ(rig.set_mode(3, "run"), 0);
    EXPECT_EQ(rig.watch(1s).lit(), mask_of({1, 2}));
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

TEST_F(HardwarePattern, LosesNoEngineToABusError) {
    rig.chip().busy_time = {};
    ASSERT_EQ(echo("r", "trigger", "pattern"), 0);
    for (std::size_t transfer = 1;; ++transfer) {
        rig.bus().fail_transfer(transfer);
        const int code = echo("r", "hw_pattern", blink);
        if (rig.bus().cancel_fault())
            break;
        ASSERT_EQ(code, EIO) << transfer;
        ASSERT_EQ(rig.modes(), "disabled disabled disabled") << transfer;
    }
    EXPECT_EQ(rig.modes(), "disabled disabled run");
}

} // namespace
} // namespace lp55::test
