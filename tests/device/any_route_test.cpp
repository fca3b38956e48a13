// SPDX-License-Identifier: GPL-2.0-only
// What holds however a chip is reached.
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

const std::string steady = "9d80 40c8 7e00 a002"; // Level 200 on its row, for ever.
const std::string climb = "9d80 4000 7eff c000";  // A level more every 484 ms.

class AnyRoute : public TestWithParam<Route> {
protected:
    void TearDown() override { EXPECT_THAT(station.violations(), IsEmpty()); }

    int level(unsigned led) const { return station.chip().light()[d(led)]; }
    LedMask lit_after(Duration duration) const {
        station.watch(duration);
        return station.watch(1ms).lit();
    }

    Station station{GetParam()};
    Device& device = station.device();
    ScratchDirectory directory;
};

INSTANTIATE_TEST_SUITE_P(, AnyRoute, Values(Route::patched_driver, Route::i2c, Route::usb),
                         PrintToStringParamName());

TEST_P(AnyRoute, RunsAllNinetySixWords) {
    const auto report = station.load({{2, counting_program(d(3), 96)}});
    EXPECT_EQ(report.words_verified, 96);
    EXPECT_EQ(first(95, levels(station.watch(100ms), d(3))), one_round_of(94));
}

TEST_P(AnyRoute, NinetyFiveWordsAndARowNeedNoFinalJump) {
    station.load({{1, counting_row_program(95), mask_of({9})}});
    EXPECT_EQ(first(95, levels(station.watch(100ms), d(9))), one_round_of(94));
}

TEST_P(AnyRoute, RefusesNinetySevenWordsBeforeAnyWrite) {
    EXPECT_EQ(errno_of([&] {
                  station.load({{1, counting_program(d(1), 50)}, {2, counting_program(d(2), 47)}});
              }),
              ENOSPC);
    EXPECT_EQ(station.watch(1s).lit(), LedMask());
}

TEST_P(AnyRoute, ThreeEnginesStartInOneTickEachOnItsOwnRow) {
    const auto program = counting_row_program(20);
    station.load(
        {{1, program, mask_of({1})}, {2, program, mask_of({5})}, {3, program, mask_of({9})}});
    const Trace trace = station.watch(50ms);
    EXPECT_EQ(first(20, levels(trace, d(1))), one_round_of(19));
    EXPECT_EQ(changes(trace, d(5)), changes(trace, d(1)));
    EXPECT_EQ(changes(trace, d(9)), changes(trace, d(1)));
}

TEST_P(AnyRoute, LoadingOneEngineLeavesTheOthersWhereTheyWere) {
    station.load({{1, climb, mask_of({1})}, {3, "9d03 4007 c000"}});
    station.watch(10s);
    station.load({{2, counting_row_program(40), mask_of({2})}});
    EXPECT_EQ(level(1), 21) << "10 s is 20.6 steps, and each begins with its change";
    EXPECT_EQ(first(40, levels(station.watch(10s), d(2))), one_round_of(39));
    EXPECT_EQ(level(1), 42);
    EXPECT_EQ(level(3), 7);
}

TEST_P(AnyRoute, AnEngineThatHasEndedIsNotStartedAgainByAnothersLoad) {
    station.load({{1, "9d01 0201 c000"}});
    station.watch(1s);
    station.load({{2, steady, mask_of({2})}});
    station.watch(1s);
    EXPECT_EQ(level(1), 1);
}

TEST_P(AnyRoute, AProgramWithNoRoomLeavesTheOldOneRunning) {
    station.load({{1, counting_program(d(1), 60)}, {2, steady, mask_of({2})}});
    EXPECT_EQ(errno_of([&] { station.load({{2, counting_program(d(3), 40)}}); }), ENOSPC);
    EXPECT_EQ(station.watch(1s).lit(), mask_of({1, 2}));
}

TEST_P(AnyRoute, ReplacingAProgramKeepsItsLedsOrPutsThemOut) {
    station.load({{1, steady, mask_of({4})}, {2, steady, mask_of({6})}});
    station.watch(1s);
    station.load({{1, "9d80 4033 c000"}});
    station.watch(1s);
    EXPECT_EQ(level(4), 0x33);
    station.load({{1, steady, mask_of({5})}});
    EXPECT_EQ(lit_after(1s), mask_of({5, 6}));
}

TEST_P(AnyRoute, ReplacingAProgramPutsOutTheLedsThatItSelectedItself) {
    station.load({{1, "9d04 40c8 7e00 a002"}, {2, "9d06 40c8 c000"}});
    ASSERT_EQ(lit_after(1s), mask_of({4, 6}));
    station.load({{1, "9d05 40c8 c000"}});
    EXPECT_EQ(lit_after(1s), mask_of({5, 6}));
}

TEST_P(AnyRoute, ATableWithNoBoundsGoesOnToTheNextRowAsInTheSimulator) {
    const std::string program = "0001 0002 9f80 4011 9d80 4022 9d80 c000";
    station.load({{1, program}});
    for (const Trace& trace : {station.watch(1s), simulated(scenario_of({{program}}), 1s)})
        EXPECT_THAT(trace.samples().back().levels.values,
                    ElementsAre(0x11, 0x22, 0, 0, 0, 0, 0, 0, 0));
}

TEST_P(AnyRoute, VerificationFindsABadBitAndNothingRuns) {
    station.chip().corrupt_bit(Address(37), 4);
    EXPECT_THAT(problem_of([&] {
                    station.load({{1, counting_program(d(1), 96)}});
                }),
                IsProblem(Diag::verification_failed, "word 37", "engine1"));
    EXPECT_EQ(station.watch(1s).lit(), LedMask());
}

TEST_P(AnyRoute, StopPutsOutOneEnginesLightAndRunBeginsAgain) {
    station.load({{1, climb, mask_of({1})}, {2, climb, mask_of({2})}});
    station.watch(10s);
    ASSERT_EQ(station.lp55ctl({"stop", "engine1"}).status, 0);
    EXPECT_EQ(lit_after(1ms), mask_of({2}));
    EXPECT_EQ(device.status().engines[engine1].activity, EngineActivity::stopped);
    ASSERT_EQ(station.lp55ctl({"run"}).status, 0);
    station.watch(100ms);
    EXPECT_EQ(level(1), 1);
    EXPECT_EQ(level(2), 21);
}

TEST_P(AnyRoute, AStoppedProgramOutlivesAnothersLoad) {
    station.load({{1, steady, mask_of({1})}}, {.run = false});
    station.load({{2, counting_program(d(2), 30)}});
    EXPECT_EQ(lit_after(1s), mask_of({2}));
    device.run({engine1});
    EXPECT_EQ(lit_after(1s), mask_of({1, 2}));
}

TEST_P(AnyRoute, RunWithNoProgramIsAnError) {
    const auto outcome = station.lp55ctl({"run"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::no_program)));
}

TEST_P(AnyRoute, DumpAndVerifyRestartNothing) {
    const auto file = directory.add("climb.hex", climb);
    ASSERT_EQ(station.lp55load({"engine1", file, "--leds", "r"}).status, 0);
    station.watch(10s);
    EXPECT_THAT(station.lp55ctl({"dump"}).output,
                AllOf(HasSubstr("mux_map_next"), HasSubstr("ramp"), HasSubstr(": r\n")));
    EXPECT_THAT(station.lp55ctl({"verify", "engine1", file, "--leds", "r"}).output,
                HasSubstr("5 words"));
    EXPECT_THAT(station.lp55ctl({"verify", "engine1", file, "--leds", "g"}),
                reports(is_error(Diag::verification_failed, "LED row", "0040 instead of 0020")));
    EXPECT_THAT(station.lp55ctl({"verify", "engine2", file}),
                reports(is_error(Diag::verification_failed, "engine2")));
    EXPECT_EQ(level(7), 21);
}

TEST_P(AnyRoute, AStoppedProgramStillVerifies) {
    const auto file = directory.add("climb.hex", climb);
    ASSERT_EQ(station.lp55load({"engine1", file, "--leds", "r"}).status, 0);
    device.stop({engine1});
    EXPECT_EQ(station.lp55ctl({"verify", "engine1", file, "--leds", "r"}).status, 0);
}

TEST_P(AnyRoute, WithAllThreeRunningMemoryIsReadOnlyOnRequest) {
    station.load({{1, climb, mask_of({1})}, {2, climb, mask_of({2})}, {3, climb, mask_of({3})}});
    station.watch(10s);
    const auto refused = station.lp55ctl({"dump"});
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused, reports(is_error(Diag::needs_restart, "--restart")));
    EXPECT_THAT(station.lp55ctl({"status"}).output, HasSubstr("memory    not read"));
    EXPECT_EQ(level(1), 21);

    const auto allowed = station.lp55ctl({"dump", "--restart"});
    EXPECT_EQ(allowed.status, 0);
    EXPECT_THAT(allowed,
                reports(is_note(Diag::engines_restarted, "engine1", "engine2", "engine3")));
    station.watch(100ms);
    EXPECT_THAT((std::array{level(1), level(2), level(3)}), Each(1));
}

TEST_P(AnyRoute, StatusShowsEnginesAndMemory) {
    station.load({{2, steady, mask_of({6, 7})}});
    station.watch(1s);
    EXPECT_THAT(station.lp55ctl({"status"}).output,
                AllOf(ContainsRegex("engine2   running, starts at 0x.., LEDs g,r\n"),
                      ContainsRegex("engine1   (empty|stopped)"), HasSubstr("5 of 96 words"),
                      HasSubstr("2222"), HasSubstr("5.0 mA"), Not(HasSubstr("every LED is off"))));
    EXPECT_THAT(station.lp55ctl({"status", "--json"}).output, HasSubstr("\"words_used\": 5"));
}

TEST_P(AnyRoute, StatusSaysWhyAnLedIsDark) {
    station.load({{1, steady, mask_of({5, 7})}, {2, steady, LedMask()}});
    EXPECT_THAT(station.lp55ctl({"set", "fader", "r", "2"}),
                reports(is_warning(Diag::led_dark, "fader 2")));
    ASSERT_EQ(station.lp55ctl({"set", "current", "b", "0"}).status, 0);
    EXPECT_EQ(lit_after(1s), mask_of({5}));
    EXPECT_THAT(station.lp55ctl({"status"}).output,
                AllOf(HasSubstr("r cannot light, because master fader 2"),
                      HasSubstr("b cannot light, because the current"),
                      HasSubstr("engine2 is running, but it lights nothing")));
    ASSERT_EQ(station.lp55ctl({"set", "fader2", "51"}).status, 0);
    EXPECT_EQ(level(7), 200 * 51 / 255);
    ASSERT_EQ(station.lp55ctl({"set", "fader", "r", "none"}).status, 0);
    EXPECT_EQ(level(7), 200);
}

TEST_P(AnyRoute, SetsBrightnessCurrentAndVariableD) {
    ASSERT_EQ(station.lp55ctl({"set", "brightness", "g,D1", "255"}).status, 0);
    ASSERT_EQ(station.lp55ctl({"set", "current", "g", "2.5mA"}).status, 0);
    EXPECT_DOUBLE_EQ(station.lp5523_chip().mean_milliamps(d(6)), 2.5);
    EXPECT_DOUBLE_EQ(station.lp5523_chip().mean_milliamps(d(1)), 5);
    station.load({{1, "9d03 8463 0000"}});
    ASSERT_EQ(station.lp55ctl({"set", "d", "42"}).status, 0);
    station.watch(10ms);
    EXPECT_EQ(level(3), 42);
}

TEST_P(AnyRoute, NoCurrentGoesAboveTheBoardsMaximum) {
    ASSERT_EQ(station.lp55ctl({"set", "brightness", "r", "255"}).status, 0);
    EXPECT_THAT(station.lp55ctl({"set", "current", "r", "10.1", "--max-current", "25"}),
                reports(is_error(Diag::current_too_high, "10 mA")));
    EXPECT_EQ(errno_of([&] {
                  station.load({{1, steady, mask_of({7})}}, {.current = {{101}}});
              }),
              ERANGE);
    EXPECT_DOUBLE_EQ(station.lp5523_chip().mean_milliamps(d(7)), 5);
    station.load({{1, "9d07 40ff c000"}}, {.current = {{100}}});
    EXPECT_DOUBLE_EQ(station.lp5523_chip().mean_milliamps(d(7)), 10);
}

TEST_P(AnyRoute, SelfTestNamesTheFaultyLeds) {
    ASSERT_EQ(station.lp55ctl({"set", "brightness", "kb1", "9"}).status, 0);
    EXPECT_EQ(station.lp55ctl({"selftest"}).output, "OK\n");
    station.lp5523_chip().environment.open_leds = mask_of({7});
    station.lp5523_chip().environment.shorted_leds = mask_of({2});
    const auto outcome = station.lp55ctl({"selftest"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.output, MatchesRegex("[^\n]*kb2[^\n]*\n[^\n]*r[^\n]*\n"));
    EXPECT_THAT(station.chip().light().values, ElementsAre(9, 0, 0, 0, 0, 0, 0, 0, 0));
    station.load({{1, steady, mask_of({2})}});
    EXPECT_EQ(errno_of([&] { device.self_test(); }), EBUSY);
}

/// In the simulator, D1 of an LP5562 is engine 1's output. On the chip that is blue, or D3.
Trace as_wired(const Trace& trace, const Chip& chip) {
    Trace wired;
    for (auto [time, levels] : trace.samples()) {
        if (chip.family == Family::lp5562)
            std::swap(levels[d(1)], levels[d(3)]);
        wired.record(time, levels);
    }
    return wired;
}

/// Returns on how many routes it was seen.
int expect_same_light(const Image& image) {
    const Chip& chip = *image.chip;
    ProgramSet programs{&chip, std::nullopt, {}};
    try {
        if (image.engines().empty())
            programs.assignments.push_back(
                {engine1, single_program(image, engine1),
                 chip.is_basic() ? std::nullopt : std::optional(mask_of({1}))});
        else
            programs.image = without_padding(image);
        lay_out(programs);
    } catch (const Error&) {
        return 0;
    }
    if (programs.engines().empty())
        return 0;
    const Ticks length = 10s;
    const Trace expected =
        from_first_light(as_wired(simulated({lay_out(programs), 0, {}}, 2 * length), chip), length);

    int routes = 0;
    for (const Route route : {Route::stock_driver, Route::patched_driver, Route::i2c, Route::usb}) {
        SCOPED_TRACE(image.name + " over " + std::string(to_string(route)));
        if (route < Route::i2c && chip.family != Family::lp5523)
            continue; // Their drivers have no fakes; the real ones are tested in QEMU.
        const Station station(route, chip);
        const int code = errno_of([&] { station.device().load(programs, {}); });
        if (route == Route::stock_driver && code == EOPNOTSUPP)
            continue;
        EXPECT_EQ(code, 0);
        station.bus().advance(2 * length);
        EXPECT_EQ(from_first_light(station.chip().trace(), length), expected);
        if (route != Route::stock_driver)
            EXPECT_THAT(station.violations(), IsEmpty());
        ++routes;
    }
    return routes;
}

TEST(EveryRoute, GivesTheSimulatorsLightOnEveryChip) {
    for (const Chip* chip : known_chips())
        EXPECT_GE(expect_same_light(read_image(
                      chip->is_basic() ? "4010 0a20 0aa0 0000" : "9d80 4010 0a20 0b20 0000", chip)),
                  2);
    for (const auto& path : files_under(source_path("userspace/examples"), ".src"))
        EXPECT_GE(expect_same_light(read_image(contents(path))), 3) << path;
}

TEST(EveryRoute, GivesTheSimulatorsLightForEveryCorpusProgram) {
    REQUIRE_CORPUS();
    std::map<Family, int> shown;
    for (const Image& image : corpus_images())
        shown[image.chip->family] += expect_same_light(image) > 0 ? 1 : 0;
    EXPECT_THAT(shown, Each(Pair(_, Gt(0))));
    EXPECT_GE(shown[Family::lp5523], 10);
}

TEST_P(AnyRoute, StatusSaysEndedAndRunPlaysOnlyThatProgramAgain) {
    station.load({{1, "9d06 40b4 4800 4000 c000"}, {2, climb, mask_of({2})}});
    EXPECT_EQ(device.status().engines[engine1].has_ended, false);
    station.watch(10s);
    EXPECT_THAT(station.lp55ctl({"status"}).output,
                AllOf(HasSubstr("engine1   ended"), HasSubstr("engine2   running")));
    ASSERT_EQ(station.lp55ctl({"run"}).status, 0);
    EXPECT_THAT(levels(station.watch(100ms), d(6)), ElementsAre(180, 0));
    EXPECT_EQ(level(2), 21);
}

} // namespace
} // namespace lp55::test
