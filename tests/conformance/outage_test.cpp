// SPDX-License-Identifier: GPL-2.0-only
// Whatever a bus outage interrupts, every engine works once the bus is back.
#include "tests/support/outages.hpp"

#include <cerrno>
#include <fmt/format.h>

namespace lp55::test {
namespace {

using namespace testing;

class Outage : public TestWithParam<std::size_t> {
protected:
    void SetUp() override { ASSERT_EQ(rig.start(3, counting_program(d(9), 4)), 0); }
    void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

    void sweep(std::size_t at_least, const std::function<void()>& prepare,
               const std::function<int()>& attempt) {
        EXPECT_GE(sweep_outages(rig, GetParam(), {prepare, attempt, [&] { check(); }}), at_least);
    }

    void check() {
        ASSERT_THAT(rig.cat("engine1_mode"), AnyOf("disabled", "run"));
        ASSERT_THAT(rig.modes(), Not(HasSubstr("load")));
        // Each check has levels of its own, so that nothing passes on what the last one left.
        level = static_cast<Level>(level % 200 + 1);
        for (const unsigned engine : {1U, 2U})
            ASSERT_EQ(rig.echo(fmt::format("engine{}_load", engine),
                               fmt::format("9d0{} 40{:02x} c000", engine, level)),
                      0);
        ASSERT_EQ(rig.set_mode(1, "run"), 0);
        const Trace trace = rig.watch_ticks(9);
        ASSERT_EQ(levels(trace, d(1)).back(), level);
        ASSERT_EQ(levels(trace, d(2)).back(), level);
        ASSERT_THAT(levels(trace, d(9)), IsSupersetOf({1, 2}));
    }

    std::function<int()> echo(const std::string& name, const std::string& value) const {
        return [=, this] { return rig.echo(name, value); };
    }
    std::function<int()> read(const std::string& name) const {
        return [=, this] { return errno_of([&] { rig.sysfs().read(rig.path() + "/" + name); }); };
    }

    Rig rig = quick_rig(DriverKind::patched);
    Level level = 0;
    const std::function<void()> running = [this] { ASSERT_EQ(rig.start(1, "9d01 c000"), 0); };
    const std::function<void()> stopped = [this] { ASSERT_EQ(rig.set_mode(1, "disabled"), 0); };
    const std::function<void()> loaded = [this] {
        ASSERT_EQ(rig.load(1, "9d80 c000"), 0);
        ASSERT_EQ(rig.load(2, "c000"), 0);
    };
};

INSTANTIATE_TEST_SUITE_P(, Outage, outage_lengths());

TEST_P(Outage, InAChangeOfMode) {
    sweep(4, running, echo("engine1_mode", "load"));
    sweep(2, loaded, echo("engine1_mode", "disabled"));
    sweep(4, loaded, echo("engine1_mode", "run"));
    sweep(4, loaded, echo("run_engine", "1"));
}

TEST_P(Outage, InLoadingAProgramAndItsTable) {
    // This leaves the engine's table somewhere else.
    const auto moved = [&] { ASSERT_EQ(rig.start(1, "9c02 c000 0000"), 0); };
    sweep(30, moved, echo("engine1_load", "9d80 c000"));
    sweep(1, loaded, echo("engine1_leds", "1"));
}

TEST_P(Outage, InLoadingAnImage) {
    const auto image = [&] {
        loaded();
        ASSERT_EQ(rig.echo("program_memory", "c000 c000"), 0);
    };
    sweep(2, loaded, echo("program_memory", "c000 c000"));
    sweep(1, image, echo("engine1_start", "1"));
}

TEST_P(Outage, InReadingBack) {
    sweep(15, stopped, read("program_memory"));
    sweep(5, stopped, read("engine3_load"));
}

TEST_P(Outage, InStoppingThroughRunEngine) {
    sweep(11, running, echo("run_engine", "0"));
}

class FailedWrite : public Test {
protected:
    void SetUp() override { ASSERT_EQ(rig.start(3, counting_program(d(9), 40)), 0); }

    bool engine3_moves() const { return levels(rig.watch_ticks(9), d(9)).size() > 2; }

    Rig rig = quick_rig(DriverKind::patched);
};

TEST_F(FailedWrite, LeavesNoEngineInLoadAndTheSequenceCanGoOn) {
    for (const auto& [name, value] : {std::pair{"engine2_load", "banana"},
                                      {"engine2_mode", "banana"},
                                      {"engine2_leds", "2"},
                                      {"engine2_start", "1"},
                                      {"program_memory", ""}}) {
        SCOPED_TRACE(name);
        ASSERT_EQ(rig.load(1, "9d80 4011 c000", "1"), 0);
        ASSERT_EQ(rig.set_mode(2, "load"), 0);
        ASSERT_EQ(rig.echo(name, value), EINVAL);
        EXPECT_EQ(rig.modes(), "disabled disabled run");
        EXPECT_TRUE(engine3_moves());

        ASSERT_EQ(rig.echo("engine2_load", "9d80 4022 c000"), 0);
        ASSERT_EQ(rig.echo("engine2_leds", "01"), 0);
        ASSERT_EQ(rig.set_mode(2, "run"), 0);
        EXPECT_EQ(rig.modes(), "run run run");
        EXPECT_EQ(rig.watch_ticks(9).lit(), mask_of({1, 2, 9}));
    }
}

TEST_F(FailedWrite, OfARunWithNoRoomHoldsNobodyUp) {
    ASSERT_EQ(rig.load(2, counting_program(d(2), 40)), 0);
    ASSERT_EQ(rig.set_mode(2, "disabled"), 0);
    ASSERT_EQ(rig.start(1, counting_program(d(1), 40)), 0);
    ASSERT_EQ(rig.set_mode(2, "load"), 0);
    ASSERT_EQ(rig.set_mode(2, "run"), ENOSPC);
    EXPECT_EQ(rig.modes(), "run disabled run");
    EXPECT_TRUE(engine3_moves());
    EXPECT_EQ(rig.start(1, counting_program(d(1), 50)), 0) << "engine 2 is not tried again";
}

TEST_F(FailedWrite, OfRunEngineCanBeRepeated) {
    ASSERT_EQ(rig.load(1, "9d01 4011 c000"), 0);
    rig.bus().fail_transfer(2);
    ASSERT_EQ(rig.echo("run_engine", "1"), EIO);
    EXPECT_TRUE(engine3_moves());
    ASSERT_EQ(rig.echo("run_engine", "1"), 0);
    EXPECT_EQ(rig.watch_ticks(9).lit(), mask_of({1, 9}));
}

} // namespace
} // namespace lp55::test
