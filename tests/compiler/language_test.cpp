// SPDX-License-Identifier: GPL-2.0-only
// What the LEDs do for each statement of the language, on the simulator.
#include "preview/colour.hpp"
#include "tests/support/compiled.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <set>

namespace lp55::test::language_test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

Trace played(const std::string& text, Duration length, std::uint8_t variable_d = 0) {
    return light_of(compiled(text), length, variable_d);
}

int level_at(const Trace& trace, unsigned led, Duration time) {
    int level = 0;
    for (const auto& [tick, next] : changes(trace, d(led)))
        if (Ticks(tick) <= time)
            level = next;
    return level;
}

double milliseconds(long ticks) {
    return static_cast<double>(ticks) * 1000 / 2048;
}

TEST(Language, ACometsTailOverlapsItsHeadAcrossIterations) {
    const Trace trace = played("forever { chase s over D1..D9 {\n"
                               "set s to 240; fade s to 0 in 300ms in background; wait 100ms } }",
                               1s);
    EXPECT_NEAR(level_at(trace, 1, 950ms), 200, 12);
    EXPECT_NEAR(level_at(trace, 9, 950ms), 120, 12);
    EXPECT_NEAR(level_at(trace, 8, 950ms), 40, 12);
    EXPECT_EQ(level_at(trace, 7, 950ms), 0);
}

TEST(Language, ALaterFadeCutsABackgroundFadeShortAndTheLastRunsToItsEnd) {
    const Trace trace = played(
        "fade D1 to 200 in 2s in background; wait 1s; fade D1 to 20 in 1s in background", 3s);
    EXPECT_NEAR(std::ranges::max(levels(trace, d(1))), 100, 3);
    EXPECT_NEAR(level_at(trace, 1, 1500ms), 60, 4);
    EXPECT_EQ(level_at(trace, 1, 3s), 20);
}

TEST(Language, WhatIsNotFixedWaitsForBackgroundFades) {
    const Trace trace = played("fade D1 to 99 in 1s in background\n"
                               "if d == 0 { set D2 to 1; fade D1 to 0 in 1s in background }\n"
                               "set D3 to 1",
                               3s);
    EXPECT_NEAR(milliseconds(changes(trace, d(2)).at(0).first), 1000, 20);
    EXPECT_NEAR(milliseconds(changes(trace, d(3)).at(0).first), 2000, 30);
}

TEST(Language, APhaseStartsALoopInTheMiddleOfAFade) {
    for (const char* phase : {"1.5s", "5.5s"}) {
        const Trace trace = played(
            fmt::format("forever from {} {{ fade D1 to 200 in 1s; fade D1 to 0 in 1s }}", phase),
            3s);
        EXPECT_NEAR(level_at(trace, 1, 10ms), 98, 5);
        EXPECT_NEAR(level_at(trace, 1, 250ms), 50, 5);
        EXPECT_NEAR(level_at(trace, 1, 1250ms), 150, 7);
    }
}

TEST(Language, AWaitIsMultipliedByAVariable) {
    const auto program = compiled("set D1 to on; wait d * 50ms; set D1 to off");
    for (const int factor : {0, 1, 7, 255}) {
        const auto seen = changes(light_of(program, 14s, factor), d(1));
        EXPECT_NEAR(milliseconds(seen.at(1).first - seen.at(0).first), factor * 50,
                    5 + factor / 2.0);
    }
}

TEST(Language, ACountedRepeatLeavesRegistersForAVariableWait) {
    const Trace trace =
        played("repeat d { set D1 to 9; wait d * 50ms; set D1 to 0; wait 9ms }", 2s, 4);
    EXPECT_THAT(onsets(trace), SizeIs(4));
    EXPECT_NEAR(milliseconds(changes(trace, d(1)).back().first), 4 * 200 + 3 * 9, 25);
}

TEST(Language, AChaseGoesBackAndForthOverTheMembersOfAList) {
    EXPECT_THAT(onsets(played("led ring = D2, D9, D4, D1\n"
                              "forever { chase s over each ring back and forth {\n"
                              "set s to on; wait 100ms; set s to off } }",
                              750ms)),
                ElementsAre(2, 9, 4, 1, 4, 9, 2, 9));
}

TEST(Language, ConditionsCombine) {
    const auto program = compiled("if d == 1 or d > 3 and d < 6 or d == 8 { set D1 to on }");
    for (int value = 0; value < 10; ++value)
        EXPECT_EQ(!light_of(program, 1s, value).lit().empty(),
                  value == 1 || value == 4 || value == 5 || value == 8)
            << value;
}

TEST(Language, ARepeatThatWasLeftCountsInFullTheNextTime) {
    EXPECT_THAT(bursts(played("var n = 0\nrepeat 2 {\n"
                              "repeat 5 { n += 1; if n == 3 { break }\n"
                              "set D1 to on; wait 50ms; set D1 to off; wait 50ms }\n"
                              "wait 1s }",
                              4s),
                       d(1), 500ms),
                ElementsAre(2, 5));
}

TEST(Language, BreakLeavesAChaseAndNotTheLoopAroundIt) {
    EXPECT_THAT(
        onsets(played("repeat 2 { var n = 0; chase s over D1..D3 {\n"
                      "if n == d { break }; n += 1; set s to on; wait 50ms; set s to off } }",
                      1s, 2)),
        ElementsAre(1, 2, 1, 2));
}

TEST(Language, AFadeToOrFromAVariableKeepsThePaceAndThenHolds) {
    const auto program = compiled("fade D1 to d in 1s; fade D1 to off in 1s; set D2 to on");
    for (const int peak : {0, 1, 100, 255}) {
        const Trace trace = light_of(program, 3s, peak);
        EXPECT_EQ(
            std::ranges::max(levels(trace, d(1)).empty() ? std::vector{0} : levels(trace, d(1))),
            peak);
        EXPECT_GE(level_at(trace, 1, 500ms), std::min(peak, 122));
        EXPECT_EQ(level_at(trace, 1, 2050ms), 0);
        EXPECT_NEAR(milliseconds(changes(trace, d(2)).at(0).first), 2000, 40) << peak;
    }
}

TEST(Language, OtherEnginesWaitForAFadeThatMayGoEitherWay) {
    const auto program = compiled("set D1 to d; fade D1 to 120 in 1s\n"
                                  "together { fade D2 to on in 1s; fade D3 to on in 2s }");
    for (const int start : {0, 120, 200})
        for (const unsigned led : {2, 3})
            EXPECT_NEAR(milliseconds(changes(light_of(program, 2s, start), d(led)).at(0).first),
                        1000, 20);
}

TEST(Language, WithGammaAFadeIsEvenToTheEye) {
    const Trace trace = played("gamma 2\nfade D1 to on in 4s", 5s);
    for (const int quarter : {1, 2, 3})
        EXPECT_NEAR(level_at(trace, 1, quarter * 1s), 255.0 * quarter * quarter / 16, 8);
}

TEST(Language, WithGammaAColourIsPreviewedAsTyped) {
    const auto program = compiled("board n900\ngamma\nset rgb to #ff5000");
    const Levels shown = light_of(program, 1s).samples().back().levels;
    Bin bin;
    for (const Led led : all_leds)
        bin[led].mean = shown[led];
    const Rgb colour = mixed_colour(program.board, LedMask::all(), bin);
    EXPECT_EQ(colour.red, 0xff);
    // A red LED is drawn as #ff2010, which no level can take away.
    EXPECT_NEAR(colour.green, 0x50, 5);
    EXPECT_NEAR(colour.blue, 0x10, 2);
}

/// The values that D1 is given between the flashes of D2.
std::vector<int> draws(const std::string& value, std::size_t count) {
    const Trace trace = played(
        fmt::format("repeat {} {{ set D1 to {}; set D2 to 1; set D2 to 0 }}", count, value), 2min);
    std::vector<int> values;
    for (const Sample& sample : trace.samples())
        if (sample.levels[d(2)] == 1)
            values.push_back(sample.levels[d(1)]);
    return values;
}

TEST(Language, RandomValuesFillTheirRangeEvenlyAndDoNotAlternate) {
    for (const auto& [low, high] : std::vector<std::pair<int, int>>{{0, 1},
                                                                    {1, 6},
                                                                    {1, 8},
                                                                    {243, 255},
                                                                    {0, 15},
                                                                    {10, 26},
                                                                    {0, 63},
                                                                    {1, 99},
                                                                    {128, 255},
                                                                    {0, 128},
                                                                    {80, 255}}) {
        SCOPED_TRACE(fmt::format("{}..{}", low, high));
        const auto values = draws(fmt::format("random {}..{}", low, high), 256);
        ASSERT_THAT(values, AllOf(SizeIs(256), Each(AllOf(Ge(low), Le(high)))));
        std::vector<int> counts(high - low + 1);
        int parity_changes = 0;
        for (std::size_t i = 0; i < values.size(); ++i) {
            ++counts[values[i] - low];
            parity_changes += i > 0 && (values[i] + values[i - 1]) % 2 != 0 ? 1 : 0;
        }
        EXPECT_GT(std::ranges::min(counts), 0);
        EXPECT_LE(std::ranges::max(counts), 2 * std::ranges::min(counts) + 1);
        EXPECT_THAT(parity_changes, AllOf(Gt(30), Lt(226)));
    }
}

TEST(Language, TheRandomSequenceHasThePeriod256) {
    const auto values = draws("random", 512);
    ASSERT_THAT(values, SizeIs(512));
    EXPECT_THAT(std::set(values.begin(), values.end()), SizeIs(256));
    EXPECT_TRUE(std::equal(values.begin(), values.begin() + 256, values.begin() + 256));
}

TEST(Language, EachPartHasItsOwnRandomSequenceWhichGoesOnInALoop) {
    const Trace trace = played("repeat 20 { together {\n"
                               "{ set D1 to random 80..255; wait 60ms }\n"
                               "{ set D2 to random 80..255; wait 60ms } } }",
                               3s);
    EXPECT_THAT(levels(trace, d(1)), SizeIs(20));
    EXPECT_THAT(levels(trace, d(2)), AllOf(SizeIs(20), Ne(levels(trace, d(1)))));
}

TEST(Language, ACandleFadesToRandomLevels) {
    const Trace trace = played("forever { fade D1 to random 80..255 in 150ms }", 10s);
    std::set<int> seen;
    for (Duration time = 200ms; time < 10s; time += 100ms)
        seen.insert(level_at(trace, 1, time));
    EXPECT_THAT(seen, AllOf(SizeIs(Gt(40)), Each(Ge(80))));
}

TEST(Language, AWaitCanBeRandom) {
    const auto seen = changes(
        played("repeat 40 { set D1 to 1; wait random 1..4 * 200ms; set D1 to 0; wait 9ms }", 40s),
        d(1));
    std::set<long> factors;
    for (std::size_t i = 0; i + 1 < seen.size(); i += 2)
        factors.insert(std::lround(milliseconds(seen[i + 1].first - seen[i].first) / 200));
    EXPECT_THAT(factors, ElementsAre(1, 2, 3, 4));
}

TEST(Language, ARandomWaitLeavesRegistersForARandomFade) {
    const auto seen = changes(
        played("forever { fade D1 to random in 125ms; wait random 1..4 * 1s }", 2min), d(1));
    std::set<long> pauses;
    for (std::size_t i = 1; i < seen.size(); ++i)
        pauses.insert(std::lround(milliseconds(seen[i].first - seen[i - 1].first) / 1000));
    EXPECT_THAT(pauses, ElementsAre(0, 1, 2, 3, 4));
}

TEST(Language, TheManualsExamplesCompileWithoutAWarning) {
    const std::string page = contents(source_path("Documentation/language.md"));
    const std::string opening = "```lp\n";
    int count = 0;
    for (std::size_t at = 0; (at = page.find(opening, at)) != std::string::npos; ++count) {
        at += opening.size();
        const std::string text = page.substr(at, page.find("```", at) - at);
        SCOPED_TRACE(text);
        EXPECT_THAT(diagnostics_of([&] { EXPECT_THAT(compiled(text).warnings, IsEmpty()); }),
                    IsEmpty());
    }
    EXPECT_GT(count, 5);
}

} // namespace
} // namespace lp55::test::language_test
