// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/discovery.hpp"
#include "device/sysfs/sysfs_device.hpp"
#include "fakes/sysfs/fake_device.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/rig.hpp"

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

Assignment assign(Engine engine, std::string_view hex, std::optional<LedMask> leds = {}) {
    return {engine, single_program(image_of(hex), engine), leds};
}

class OverSysfs : public TestWithParam<DriverKind> {
protected:
    LoadReport load(std::vector<Assignment> assignments, const LoadOptions& options = {}) {
        return device.load({&lp5523, std::nullopt, std::move(assignments)}, options);
    }
    LedMask lit() const { return rig.watch(1s).lit(); }
    bool is_patched() const { return GetParam() == DriverKind::patched; }
    void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }

    Rig rig = make_fake_rig(GetParam());
    SysfsDevice device{open_chip(rig.sysfs(), ""), rig.clock()};
};

INSTANTIATE_TEST_SUITE_P(, OverSysfs, Values(DriverKind::stock, DriverKind::patched), driver_name);

TEST_P(OverSysfs, StopsOneEngineAndRunsItAgain) {
    load({assign(engine1, "9d01 40ff c000"), assign(engine2, "9d80 40ff 9d00 c000", mask_of({2})),
          assign(engine3, "9d03 40ff c000")});
    device.set_brightness(d(9), 5);
    ASSERT_EQ(lit(), mask_of({1, 2, 3, 9}));
    device.stop({engine1});
    EXPECT_EQ(lit(), mask_of({2, 3, 9}));
    device.run({engine1, engine2});
    EXPECT_EQ(lit(), mask_of({1, 2, 3, 9}));
    device.stop({engine1, engine2, engine3});
    EXPECT_EQ(lit(), mask_of({9}));
}

TEST_P(OverSysfs, OnlyThePatchedDriverKnowsOfAnEngineWithNoProgram) {
    EXPECT_EQ(errno_of([&] { device.run({engine2}); }), is_patched() ? ENOEXEC : 0);
    EXPECT_EQ(lit(), LedMask());
}

TEST_P(OverSysfs, TellsEnginesInLoadFromThoseThatAnotherStarted) {
    ASSERT_EQ(rig.load(1, "9d01 40ff"), 0);
    ASSERT_EQ(rig.start(2, "9d02 40ff"), 0);
    EXPECT_EQ(device.status().engines[engine1].activity, EngineActivity::running);
    device.stop({engine2});
    EXPECT_EQ(device.status().engines[engine1].activity, EngineActivity::running);
    ASSERT_EQ(rig.set_mode(3, "load"), 0);
    EXPECT_EQ(device.status().engines[engine3].activity, EngineActivity::loading);
}

TEST_P(OverSysfs, ShowsWhatWasSet) {
    device.set_brightness(d(7), 200);
    device.set_current(d(7), Current{25});
    device.set_fader(all_faders[1], 0);
    device.assign_fader(d(7), all_faders[1]);
    EXPECT_EQ(lit(), LedMask());
    const LedStatus red = device.status().leds.at(6);
    EXPECT_EQ(red.level, 200);
    EXPECT_EQ(red.current, Current{25});
    EXPECT_EQ(red.fader, all_faders[1]);
    device.assign_fader(d(7), std::nullopt);
    EXPECT_EQ(lit(), mask_of({7}));
    load({assign(engine1, "9d07 4001")});
    EXPECT_EQ(device.status().leds.at(6).level, std::nullopt);
}

TEST_P(OverSysfs, ChecksTheCurrentBeforeWritingAndSetsItForTheDrivenLeds) {
    const auto program = assign(engine1, "9d80 40ff", mask_of({5}));
    EXPECT_EQ(errno_of([&] { load({program}, {.current = Current{101}}); }), ERANGE);
    EXPECT_EQ(
        errno_of([&] { load({program}, {.current = Current{30}, .max_current = Current{20}}); }),
        ERANGE);
    EXPECT_EQ(rig.modes(), "disabled disabled disabled");
    device.set_current(d(5), Current{0});
    EXPECT_THAT(load({program}, {.current = Current{30}}).warnings, IsEmpty());
    EXPECT_EQ(lit(), mask_of({5}));
    EXPECT_EQ(rig.cat("leds/lp5523:b/led_current"), "30");
    EXPECT_EQ(rig.cat("leds/lp5523:g/led_current"), "50");
}

TEST_P(OverSysfs, SaysHowToDoWhatTheStockDriverCannot) {
    using ProblemMatcher = Matcher<const std::optional<Problem>&>;
    const auto on_stock = [&](Diag code) {
        return is_patched() ? ProblemMatcher(Eq(std::nullopt))
                            : ProblemMatcher(IsProblem(code, "i2c:2:0x32"));
    };
    EXPECT_THAT(problem_of([&] { load({assign(engine1, counting_program(d(1), 17))}); }),
                on_stock(Diag::exceeds_stock_slot));
    EXPECT_THAT(problem_of([&] { device.set_variable_d(3); }), on_stock(Diag::needs_driver_or_i2c));
    const Memory memory = device.read_memory(Restart::allowed);
    EXPECT_EQ(memory.image.has_value(), is_patched());
    if (!is_patched())
        EXPECT_THAT(memory.obstacle, on_stock(Diag::needs_driver_or_i2c));
}

TEST_P(OverSysfs, NamesFaultyLedsAndPutsTheLightBack) {
    device.set_brightness(d(1), 9);
    rig.chip().environment.open_leds = mask_of({7});
    rig.timeline().release();
    EXPECT_THAT(device.self_test(), ElementsAre("D7 r is open or shorted"));
    EXPECT_EQ(lit(), mask_of({1}));
    load({assign(engine2, "9d02 40ff")});
    EXPECT_THAT(problem_of([&] { device.self_test(); }), IsProblem(Diag::engine_busy, "engine2"));
}

class OverPatchedSysfs : public OverSysfs {};
INSTANTIATE_TEST_SUITE_P(, OverPatchedSysfs, Values(DriverKind::patched), driver_name);

TEST_P(OverPatchedSysfs, RestartsThreeEnginesToReadOnlyIfAllowed) {
    load({assign(engine1, counting_row_program(40), mask_of({1})),
          assign(engine2, counting_program(d(2), 20)),
          assign(engine3, counting_program(d(3), 20))});
    rig.watch_ticks(10);
    const Memory refused = device.read_memory(Restart::forbidden);
    EXPECT_FALSE(refused.image);
    EXPECT_THAT(refused.obstacle, IsProblem(Diag::needs_restart));
    EXPECT_EQ(levels(rig.watch_ticks(1), d(2)).back(), 10);

    const Memory memory = device.read_memory(Restart::allowed);
    EXPECT_THAT(memory.restarted, SizeIs(3));
    const Image& image = memory.image.value();
    EXPECT_EQ(image.at(image.starts[engine3].value()), 0x9d03);
    EXPECT_EQ(image.at(memory.rows[engine1].value()), 0x0001);
    const Trace trace = rig.watch_ticks(3);
    for (const unsigned led : {1U, 2U, 3U})
        EXPECT_EQ(changes(trace, d(led)), (Changes{{1, 1}, {2, 2}}));
}

TEST_P(OverPatchedSysfs, SaysOfWhichEnginesItKnowsOnlyThatTheyAreStopped) {
    load({assign(engine2, "9d02 40ff c000")});
    EXPECT_EQ(device.read_memory(Restart::forbidden).obstacle, std::nullopt);
    device.stop({engine2});
    const Memory memory = device.read_memory(Restart::forbidden);
    EXPECT_THAT(memory.image.value().engines(), ElementsAre(engine2));
    EXPECT_THAT(memory.obstacle, IsProblem(Diag::stopped_program_unknown, "engine2"));
}

TEST(Lp5562OverSysfs, SaysWhyNoFirmwareWasAskedFor) {
    fakes::FakeDevice machine(DriverKind::stock);
    fakes::FakeSysfs sysfs;
    const std::string path = "/sys/bus/i2c/devices/1-0030";
    std::string written;
    sysfs.add_constant(path + "/name", "lp5562\n");
    for (const std::string name : {"/select_engine", "/run_engine"})
        sysfs.add_attribute(path + name, nullptr, [&written, name](std::string_view value) {
            written += name + "=" + std::string(value);
            return 0;
        });
    SysfsDevice device(open_chip(sysfs, ""), machine.clock);
    const auto load = [&] {
        device.load({&lp5562,
                     std::nullopt,
                     {{engine2, single_program(read_image("40ff", &lp5562), engine2), {}}}},
                    {});
    };
    EXPECT_THAT(problem_of(load), IsProblem(Diag::needs_i2c, "fallback loader", "i2c:1:0x30"));
    EXPECT_EQ(written, "");
    sysfs.add_directory("/sys/class/firmware");
    EXPECT_THAT(problem_of(load), IsProblem(Diag::device_error, "/lib/firmware/lp5562"));
    EXPECT_EQ(written, "/run_engine=0/select_engine=2/run_engine=0");
}

TEST_P(OverSysfs, AStringWhoseRowComesFirstPlaysInEverySlot) {
    for (const auto& [engine, hex] : {std::pair{engine1, "0018 9f80 409c c000"},
                                      {engine2, "0018 9f90 409c c000"},
                                      {engine3, "0018 9fa0 409c c000"}}) {
        load({assign(engine, hex)});
        EXPECT_THAT(rig.watch(1s).samples().back().levels.values,
                    ElementsAre(0, 0, 0, 156, 156, 0, 0, 0, 0))
            << hex;
        device.stop({engine});
    }
}

TEST_P(OverSysfs, RunAgainReplaysAnEndedProgramButLeavesOthersAloneAfterAStop) {
    load(
        {assign(engine1, "9d06 40b4 4800 4000 c000"), assign(engine2, "9d02 4001 4800 4002 c000")});
    rig.watch(1s);
    device.run_again({engine1, engine2});
    EXPECT_THAT(levels(rig.watch(1s), d(6)), ElementsAre(180, 0));
    device.stop({engine1});
    EXPECT_THAT(device.run_again({engine1, engine2}), IsEmpty());
}

} // namespace
} // namespace lp55::test
