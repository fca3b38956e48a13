// SPDX-License-Identifier: GPL-2.0-only
#include "recording/compare.hpp"
#include "tests/recording/likeness.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <cmath>
#include <random>

namespace lp55::test {
namespace recompile_test {

using namespace std::chrono_literals;
using namespace testing;
using recording::recompile;
using recording::Time;

std::string source_of(const std::string& csv, double period_ms = 0) {
    const auto result = recompile(from_csv(csv, period_ms), {});
    EXPECT_TRUE(result.compiled) << result.source;
    return result.source;
}

recording::Recording recorded(const std::string& program, Diagnostics& diagnostics,
                              const Chip& chip = lp5523) {
    return recording::record({&chip, without_padding(read_image(program, &chip)), {}}, diagnostics);
}

recording::Recompiled expect_same(const std::string& program, Ticks length,
                                  const compiler::Options& options = {},
                                  const Chip& chip = lp5523) {
    Diagnostics ignored;
    auto result = recompile(recorded(program, ignored, chip), options);
    EXPECT_TRUE(plays(result, light_of(image_scenario(read_image(program, &chip)), length), length))
        << program;
    return result;
}

const std::string blink = "forever {\n"
                          "    set D1 to 200\n"
                          "    wait 250ms\n"
                          "    set D1 to 0\n"
                          "    wait 750ms\n"
                          "}\n";

TEST(Recompile, PlaysARecordingOnceOrWithItsPeriod) {
    EXPECT_EQ(source_of("ms,D1\n0,200\n250,0\n"), "set D1 to 200\nwait 250ms\nset D1 to 0\n");
    EXPECT_EQ(source_of("ms,D1\n0,200\n250,0\n", 1000), blink);
    EXPECT_EQ(
        source_of("ms,D1\n0,0\n0.5,200\n250,0\n999,200\n1249,0\n1997.5,200\n2247.5,0\n", 1000),
        blink);
}

TEST(Recompile, FindsALeadIn) {
    EXPECT_EQ(source_of("ms,D1\n0,9\n3000,200\n3250,0\n4000,200\n4250,0\n5000,200\n5250,0\n", 1000),
              "set D1 to 9\nwait 3s\n" + blink);
}

TEST(Recompile, TheDarkStartOfARecordingIsNotRepeated) {
    EXPECT_THAT(source_of("ms,D1\n0,0\n0.488,10\n500,20\n", 1000), Not(HasSubstr("to 0\n")));
}

TEST(Recompile, WritesRepeatsAndChases) {
    EXPECT_EQ(source_of("ms,D1,D2\n0,9,9\n125,0,0\n250,9,9\n375,0,0\n500,9,9\n625,0,0\n", 2000),
              "forever {\n    repeat 3 {\n        set D1, D2 to 9\n        wait 125ms\n"
              "        set D1, D2 to 0\n        wait 125ms\n    }\n    wait 1.25s\n}\n");
    EXPECT_THAT(
        expect_same("forever { chase x over D7..D2 { fade x to 64 in 1s; fade x to 0 in 1s } }",
                    26s)
            .source,
        HasSubstr("chase spot over D7..D2 {"));
}

TEST(Recompile, TakesRampsForFades) {
    // 100 steps of 15.6 ms and 40 of 31.25 ms up, and then 140 of 4.9 ms down.
    const auto result =
        expect_same(".segment a\nmux_sel 3\ndw 0x4264\ndw 0x4428\ndw 0x158c\nend", 5s);
    EXPECT_THAT(result.source, MatchesRegex("fade D3 to 100 in 1.56[0-9]*s\n"
                                            "fade D3 to 140 in 1.25s\n"
                                            "fade D3 to 0 in 68[0-9.]*ms\n"));
}

TEST(Recompile, FitsSampledCurves) {
    for (const int interval : {10, 33}) {
        std::string csv = "ms,D4\n";
        Trace wanted;
        for (int time = 0; time < 9000; ++time) {
            Levels levels;
            levels[d(4)] =
                static_cast<Level>(std::lround(100 - 100 * std::cos(time * M_PI / 1500)));
            wanted.record(Ticks(time * 2048 / 1000), levels);
            if (time % interval == 0)
                csv += fmt::format("{},{}\n", time, levels[d(4)]);
        }
        const auto result = recompile(from_csv(csv, 3000), {});
        ASSERT_TRUE(plays(result, wanted, 8s, Ticks(20 + 4 * interval)));
        EXPECT_LE(result.compiled->words_used(), 32) << result.source;
    }
}

TEST(Recompile, KeepsEnginesThatDriftApartAndThoseThatDoNot) {
    const auto blinker = [](int led, const char* wait) {
        return fmt::format(".segment p{0}\nmux_sel {0}\nl{0}: set_pwm 99\nwait {1}\nset_pwm 0\n"
                           "wait {1}\nbranch 0, l{0}\n",
                           led, wait);
    };
    EXPECT_THAT(expect_same(blinker(1, "0.25") + blinker(2, "0.39"), 9s).source,
                StartsWith("together {\n    forever {"));
    EXPECT_THAT(expect_same(blinker(1, "0.25") + blinker(2, "0.25"), 9s).source,
                HasSubstr("set D1, D2 to 99"));
}

TEST(Recompile, ShrinksAProgramForTheStockDriver) {
    const auto long_hand = ".segment a\nmux_sel 5\n" +
                           repeated("set_pwm 80\nwait 0.25\nset_pwm 0\nwait 0.125\n", 12) + "end";
    const auto result = expect_same(long_hand, 6s, {.stock_driver = true});
    EXPECT_LE(result.compiled.value().words_used(), 16);
}

TEST(Recompile, PortsBetweenChips) {
    const auto ported =
        expect_same(".ENGINE2\nramp 1000, 100\nramp 500, -100\n", 4s, {&lp5569}, lp5562);
    EXPECT_EQ(ported.compiled.value().image.chip, &lp5569);

    const auto moved = recompile(from_csv("ms,D4,D6,D9\n0,1,2,1\n"), {&lp5521});
    EXPECT_EQ(moved.source, "set D1 to 1\nset D2 to 2\n");
    EXPECT_THAT(moved.diagnostics, Contains(IsProblem(Diag::leds_moved, "engine1 plays D4+D9")));
    EXPECT_THAT(problem_of([] { recompile(from_csv("ms,D1,D2,D3,D4\n0,1,2,3,4\n"), {&lp5521}); }),
                IsProblem(Diag::too_few_engines));
}

TEST(Recompile, RefusesInputAndReportsWhatIsLost) {
    Diagnostics found;
    EXPECT_THAT(diagnostics_of([&] { recorded(".segment a\nmux_sel 1\nset_pwm rd\nend", found); }),
                ElementsAre(at_line(3, 0, is_error(Diag::needs_input, "variable D"))));
    EXPECT_THAT(problem_of([&] { recorded(".segment a\ntrigger w{e}\nend", found); }),
                IsProblem(Diag::needs_input, "TRIG"));
    recorded(".segment a\nmux_sel 16\nset_pwm 9\ntrigger s{e}\nint\nend", found);
    EXPECT_THAT(found, UnorderedElementsAre(is_warning(Diag::signal_lost, "GPO"),
                                            is_warning(Diag::signal_lost, "TRIG"),
                                            is_warning(Diag::signal_lost, "interrupt")));
}

TEST(Recompile, WhatDoesNotFitStillHasItsSource) {
    std::mt19937 random(1);
    std::string csv = "ms,D1\n";
    for (int row = 0; row < 200; ++row)
        csv += fmt::format("{},{}\n", row * 250, random() % 256);
    const auto result = recompile(from_csv(csv), {});
    EXPECT_FALSE(result.compiled);
    EXPECT_THAT(result.diagnostics, ElementsAre(is_error(Diag::compiled_too_long)));
    EXPECT_THAT(result.source, StartsWith("set D1 to "));
}

TEST(Recompile, RandomProgramsKeepTheirLight) {
    std::mt19937 random(2);
    for (int i = 0; i < 12; ++i) {
        std::string program = ".segment a\nmux_sel 1\n";
        for (int word = 0; word < 6; ++word) {
            const unsigned time = (1 + random() % 12) << 9;
            const std::array<unsigned long, 4> choices{0x9d01 + random() % 2,
                                                       0x4000 + random() % 256, 0x4000 + time,
                                                       time + random() % 512};
            program += fmt::format("dw {}\nwait 0.03\n", choices[random() % 4]);
        }
        expect_same(program + (i % 2 == 0 ? "end" : "rst"), 10s);
    }
}

TEST(CompareSignals, FindsAMissingFlashAWrongLevelAndALateEdge) {
    const auto differ = [](const recording::Signal& other) {
        recording::Signals one;
        recording::Signals two;
        one[d(1)] = {{Time(1000), 100}, {Time(1002), 0}, {Time(2000), 100}};
        two[d(1)] = other;
        return compare(one, two, Time(3000), {Time(10), 0.01, 0.01}).first.has_value();
    };
    EXPECT_FALSE(differ({{Time(1015), 100}, {Time(1017), 0}, {Time(1975), 98}}));
    EXPECT_TRUE(differ({{Time(2000), 100}}));
    EXPECT_TRUE(differ({{Time(1000), 100}, {Time(1002), 0}, {Time(2000), 97}}));
    EXPECT_TRUE(differ({{Time(1000), 100}, {Time(1002), 0}, {Time(2035), 100}}));
    EXPECT_TRUE(differ(
        {{Time(1000), 100}, {Time(1002), 0}, {Time(1500), 9}, {Time(1501), 0}, {Time(2000), 100}}));
}

} // namespace recompile_test
} // namespace lp55::test
