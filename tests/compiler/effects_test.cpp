// SPDX-License-Identifier: GPL-2.0-only
// Common effects as a new user writes them, against the same effects in direct assembly.
#include "program/flow.hpp"
#include "report/compile_report.hpp"
#include "sim/simulate.hpp"
#include "tests/support/compiled.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace lp55::test::effects_test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

compiler::Compiled effect(const std::string& name) {
    return compiled(contents(source_path("tests/compiler/effects/" + name + ".lp")));
}

/// The levels of D1 to D9.
std::vector<int> shown(const compiler::Compiled& program, Duration time, std::uint8_t d = 0) {
    const Scenario scenario{{program.image, {}, 0}, d, {}};
    const Levels levels = state_at(scenario, std::chrono::round<Ticks>(time)).levels;
    return {levels.begin(), levels.end()};
}

Matcher<int> about(int level) {
    return AllOf(Ge(level - 10), Le(level + 10));
}

TEST(Effects, TakeLittleMoreThanDirectAssembly) {
    const std::map<std::string, std::size_t> assembly_words{
        {"accelerate", 11}, {"android", 15},    {"battery-gauge", 24}, {"comet", 32},
        {"error-code", 15}, {"from-d", 9},      {"knight-rider", 29},  {"overlap-chase", 44},
        {"progress", 20},   {"router-boot", 8}, {"thermal", 19},       {"three-status", 18},
        {"wheel-phase", 21}};
    std::size_t ours = 0;
    std::size_t theirs = 0;
    for (const auto& [name, words] : assembly_words) {
        const auto program = effect(name);
        EXPECT_THAT(program.warnings, IsEmpty()) << name;
        EXPECT_LE(program.words_used() * 10, words * 16) << name;
        RecordProperty(name, static_cast<int>(program.words_used()));
        ours += program.words_used();
        theirs += words;
    }
    EXPECT_LE(ours * 4, theirs * 5);
}

TEST(Effects, AnLedChangesEnginesInAnOverlappingChase) {
    const auto chase = effect("overlap-chase");
    EXPECT_THAT(shown(chase, 100ms), ElementsAre(about(128), about(128), 0, 0, 0, 0, 0, 0, 0));
    EXPECT_THAT(shown(chase, 1700ms), ElementsAre(Gt(100), 0, 0, 0, 0, 0, 0, 0, Gt(100)));
    EXPECT_THAT(onsets(light_of(chase, 3500ms)),
                ElementsAre(1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1));
}

TEST(Effects, TheTrailFollowsTheSpotAndTurnsRound) {
    const auto rider = effect("knight-rider");
    EXPECT_THAT(shown(rider, 450ms), ElementsAre(0, 0, 15, 64, 255, 0, 0, 0, 0));
    EXPECT_THAT(shown(rider, 950ms), ElementsAre(0, 0, 0, 0, 0, 0, 0, 255, 64));
    EXPECT_THAT(shown(rider, 1050ms), ElementsAre(0, 0, 0, 0, 0, 0, 255, 64, 15));
}

TEST(Effects, FourPartsShareThreeEngines) {
    const Trace trace = light_of(effect("three-status"), 5950ms);
    EXPECT_THAT(levels(trace, d(1)), ElementsAre(255));
    EXPECT_THAT(onsets(trace, mask_of({2})), SizeIs(6));
    EXPECT_THAT(onsets(trace, mask_of({3})), SizeIs(2));
    EXPECT_THAT(onsets(trace, mask_of({4})), SizeIs(48));
}

TEST(Effects, EnginesFollowOneDecision) {
    const auto thermal = effect("thermal");
    EXPECT_THAT(shown(thermal, 500ms, 59), ElementsAre(0, 0, 0, 0, about(64), about(128), 0, 0, 0));
    EXPECT_THAT(shown(thermal, 500ms, 60), ElementsAre(0, 0, 0, 0, 0, 0, 255, 0, 0));
    const auto gauge = effect("battery-gauge");
    EXPECT_THAT(shown(gauge, 2s, 4), ElementsAre(255, 255, 255, 255, 0, 0, 0, 0, 0));
    EXPECT_THAT(shown(gauge, 5s, 4), Each(0));
}

TEST(Effects, ChasesOverOneListShareItsTable) {
    const auto chase = [](int level) {
        return fmt::format("chase s over D1..D9 {{ set s to {}; wait 251ms }}\n", level);
    };
    // Nine rows and two words that name them, four words for each chase, and the branch.
    const auto program = compiled("forever {\n" + chase(200) + chase(7) + "}");
    EXPECT_EQ(program.words_used(), 20);
    EXPECT_THAT(shown(program, 2900ms), ElementsAre(7, 7, 7, 200, 200, 200, 200, 200, 200));
    EXPECT_THAT(shown(program, 4600ms), ElementsAre(200, 7, 7, 7, 7, 7, 7, 7, 7));
}

TEST(Effects, NoWordIsSpentAfterABlockThatNeverEnds) {
    const std::string blink = "forever { set D1 to on; wait 1s; set D1 to off; wait 1s }";
    for (const std::string& text :
         {"if d == 0 { " + blink + " } else { set D2 to on }",
          "while d == 0 { " + blink + " }; set D2 to on",
          "if d == 0 { " + blink + " } else { forever { set D2 to on; wait 1s } }",
          std::string("if d == 0 { set D1 to on; end } else { set D2 to on }; wait 1s")}) {
        const auto program = compiled(text);
        EXPECT_EQ(follow(program.image, Address()).code.size(), program.words_used()) << text;
        EXPECT_THAT(shown(program, 500ms, 0), ElementsAre(255, 0, 0, 0, 0, 0, 0, 0, 0)) << text;
        EXPECT_THAT(shown(program, 500ms, 1), ElementsAre(0, 255, 0, 0, 0, 0, 0, 0, 0)) << text;
    }
}

TEST(Examples, TheCometKeepsItsShapeForADay) {
    const auto comet = compiled_example("comet");
    for (const Duration time : {Duration(1s), Duration(24h)}) {
        // Whatever the phase, three neighbours are lit, each a third brighter than the last.
        auto levels = shown(comet, time + 50ms);
        std::rotate(levels.begin(), std::ranges::max_element(levels), levels.end());
        EXPECT_THAT(levels, ElementsAre(Ge(160), 0, 0, 0, 0, 0, 0, about(levels[0] - 170),
                                        about(levels[0] - 85)));
    }
}

TEST(Examples, ThreeLedsGoRoundTheWheelAThirdApart) {
    // The SparkFun board has green and blue on D1 to D6, and red on D7 to D9.
    const auto wheel = compiled_example("wheel3");
    EXPECT_THAT(shown(wheel, 6500ms), ElementsAre(about(64), 0, about(191), about(64), 0,
                                                  about(191), about(191), 0, about(64)));
}

TEST(Examples, TheBarShowsVariableD) {
    const auto bar = compiled_example("progress");
    for (const int percent : {0, 10, 11, 60, 98, 99, 255})
        EXPECT_THAT(shown(bar, 1s, percent), Contains(255).Times(std::min(percent / 11, 9)));
}

TEST(Examples, TheCandleFlickersAndNeverGoesOut) {
    const auto seen = levels(light_of(compiled_example("candle"), 1min), d(7));
    const auto [low, high] = std::ranges::minmax(std::span(seen).subspan(255));
    EXPECT_THAT(low, AllOf(Ge(90), Le(95)));
    EXPECT_GE(high, 250);
}

/// The ticks at which an LED comes on.
std::vector<long> onset_ticks(const Trace& trace, Led led) {
    std::vector<long> ticks;
    for (int before = 0; const auto& [tick, level] : changes(trace, led))
        if (std::exchange(before, level) == 0)
            ticks.push_back(tick);
    return ticks;
}

TEST(Drift, PartsThatBranchAlikeStayInStep) {
    const auto program = compiled(R"(together {
        forever { if d < 60 { fade D1 to 9 in 1s; fade D1 to 0 in 1s } else { wait 400ms } }
        forever { if d < 60 { set D2 to 9; wait 700ms; set D2 to 0; wait 1.3s }
                  else { set D2 to 9; wait 130ms; set D2 to 0; wait 270ms } }
        forever { if d < 60 { wait 2s } else { set D3 to 9; wait 200ms; set D3 to 0; wait 200ms } }
    })");
    EXPECT_THAT(program.warnings, IsEmpty());
    for (const auto& [value, other, rounds] : {std::tuple(0, 1U, 1800), std::tuple(99, 3U, 9000)}) {
        const Trace trace = light_of(program, 1h, value);
        const auto ticks = onset_ticks(trace, d(2));
        ASSERT_NEAR(ticks.size(), rounds, rounds * 0.01);
        EXPECT_NEAR(onset_ticks(trace, d(other)).at(ticks.size() - 2), ticks.end()[-2], 4);
    }
}

TEST(Drift, PartsThatAreAlwaysInAFadeStayInStepAndSayHow) {
    const auto program = compiled(R"(
        part swell(led, delay) {
            wait delay
            forever { fade led to 20 in 730ms eased; fade led to off in 770ms }
        }
        together { swell(D1, 0ms); swell(D2, 500ms); swell(D3, 1s) })");
    EXPECT_THAT(program.warnings, IsEmpty());
    EXPECT_THAT(compile_notes(program),
                Contains(IsProblem(Diag::relies_on_assumption, "clock cycles")));
    const Trace trace = light_of(program, 1h);
    EXPECT_NEAR(onset_ticks(trace, d(3)).at(2000) - onset_ticks(trace, d(1)).at(2000), 2048, 20);
}

TEST(Drift, EachArmOfAnIfStaysInStepByItself) {
    const auto program = compiled(R"(
        part swell(led, up, down) { forever { fade led to 20 in up; fade led to off in down } }
        if d == 0 { together { swell(D1, 730ms, 770ms); { wait 500ms; swell(D2, 110ms, 640ms) } } }
        if d == 1 { together { swell(D1, 430ms, 470ms); { wait 300ms; swell(D2, 210ms, 240ms) } } }
        set D3 to on)");
    for (const auto& [value, delay] : {std::pair(0, 1024), std::pair(1, 614)}) {
        const Trace trace = light_of(program, 1h, value);
        EXPECT_NEAR(onset_ticks(trace, d(2)).at(4000) - onset_ticks(trace, d(1)).at(2000), delay,
                    20);
    }
}

TEST(Drift, EnginesThatShareARepeatStayInStepWithOneThatIsAlwaysInAFade) {
    const auto program = compiled(R"(together {
        forever { fade D1 to 20 in 730ms; fade D1 to off in 770ms }
        { wait 100ms
          forever { repeat 2 { together { { fade D2 to 9 in 200ms; fade D2 to 0 in 300ms }
                                          { fade D3 to 9 in 350ms; fade D3 to 0 in 150ms } } }
                    together { { fade D2 to 5 in 200ms; fade D2 to 0 in 300ms }
                               { fade D3 to 5 in 350ms; fade D3 to 0 in 150ms } } } } })");
    EXPECT_THAT(program.warnings, IsEmpty());
    const Trace trace = light_of(program, 1h);
    for (const unsigned led : {2, 3})
        EXPECT_NEAR(onset_ticks(trace, d(led)).at(6000) - onset_ticks(trace, d(1)).at(2000), 205,
                    20);
}

TEST(CompileNotes, NameOnlyTheAssumptionsThatAProgramReliesOn) {
    EXPECT_THAT(compile_notes(effect("android")), IsEmpty());
    EXPECT_THAT(compile_notes(compiled("set D1 to 9; interrupt; set D1 to 0")),
                ElementsAre(IsProblem(Diag::relies_on_assumption, "after int")));
}

} // namespace
} // namespace lp55::test::effects_test
