// SPDX-License-Identifier: GPL-2.0-only
// The driver's compiler for hw_pattern, on the source that goes into the kernel.
#include "sim/cycle.hpp"
#include "tests/support/light.hpp"
#include "tests/support/programs.hpp"

extern "C" {
#include "leds-lp55xx-pattern.h"
}

#include <gmock/gmock.h>

#include <cerrno>
#include <cmath>
#include <random>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;
using Tuples = std::vector<led_pattern>;

constexpr double ms_per_tick = 1000.0 / 2048;

led_pattern tuple(int brightness, std::uint32_t milliseconds) {
    return {milliseconds, brightness};
}

int compile(const Tuples& tuples, int repeat, Words& words) {
    // The first word is the caller's, and selects D1.
    words.assign(96, 0x9d01);
    u8 last_level = 0;
    const int count = lp55xx_compile_pattern(tuples.data(), static_cast<u32>(tuples.size()), repeat,
                                             words.data(), &last_level);
    words.resize(static_cast<std::size_t>(std::max(count, 0)));
    return count;
}

Scenario compiled(const Tuples& tuples, int repeat = -1) {
    Scenario scenario;
    EXPECT_GT(compile(tuples, repeat, scenario.layout.image.words), 0);
    scenario.layout.image.starts[engine1] = Address();
    return scenario;
}

double length_ms(const Scenario& scenario) {
    const Cycle cycle = find_groups(scenario).front().cycle;
    return static_cast<double>(
               (cycle.kind == Cycle::Kind::repeats ? cycle.period : cycle.from).count()) *
           ms_per_tick;
}

double tolerance(double ms) {
    return std::max(1.0, ms * 0.02);
}

TEST(HwPattern, HoldsForAnyTimeWithinTwoPercentOrAMillisecond) {
    for (std::uint32_t ms = 1; ms < 7 * 86'400'000; ms += 1 + ms / 3) {
        const auto scenario = compiled({tuple(255, ms), tuple(255, 0), tuple(0, 1), tuple(0, 0)});
        ASSERT_NEAR(length_ms(scenario) - 2 * ms_per_tick, ms, tolerance(ms));
    }
}

TEST(HwPattern, FadesInAStraightLineAndInTheTimeAsked) {
    std::mt19937 random(50);
    for (int round = 0; round < 1500; ++round) {
        const int from = static_cast<int>(random() % 256);
        const int to = (from + 1 + static_cast<int>(random() % (round % 2 == 0 ? 255 : 6))) % 256;
        const auto ms = static_cast<std::uint32_t>(
            50 * std::pow(20'000.0, static_cast<double>(random() % 1000) / 1000));
        SCOPED_TRACE(Message() << from << " to " << to << " in " << ms << " ms");
        const auto scenario = compiled({tuple(from, ms), tuple(to, 10), tuple(to, 0)});
        const double length = length_ms(scenario) - 20 * ms_per_tick;
        ASSERT_NEAR(length, ms, tolerance(ms));

        // The software trigger's own line is 50 ms late at times.
        const double slope = static_cast<double>(to - from) / ms;
        const double allowed = 1 + std::abs(slope) * std::max(100.0, ms * 0.04);
        const auto seen =
            changes(simulated(scenario, Ticks(std::lround(length / ms_per_tick) + 10)), d(1));
        for (const auto& [tick, level] : seen)
            ASSERT_NEAR(level, from + slope * static_cast<double>(tick) * ms_per_tick, allowed)
                << "at tick " << tick;
        ASSERT_EQ(seen.back().second, to);
    }
}

TEST(HwPattern, HoldsThroughAFadeOfLessThanFiftyMilliseconds) {
    EXPECT_EQ(changes(simulated(compiled({tuple(10, 49), tuple(200, 20)}), Ticks{160}), d(1)),
              (Changes{{1, 10}, {101, 200}, {142, 10}}));
}

TEST(HwPattern, RepeatsAsOftenAsAskedAndThenEnds) {
    for (const int repeat : {1, 2, 64, 65, 67, 128, 1000, 4097}) {
        const auto scenario =
            compiled({tuple(255, 10), tuple(255, 0), tuple(0, 10), tuple(0, 0)}, repeat);
        EXPECT_THAT(onsets(simulated(scenario, 100s)), SizeIs(repeat));
        EXPECT_NEAR(length_ms(scenario), 20.0 * repeat, repeat + 1.0);
        EXPECT_EQ(scenario.layout.image.words.back(), 0xc000);
    }
}

TEST(HwPattern, RefusesWhatTheChipCannotDo) {
    Words words;
    EXPECT_EQ(compile({tuple(255, 100)}, -1, words), -EINVAL);
    EXPECT_EQ(compile({tuple(255, 0), tuple(0, 0)}, -1, words), -EINVAL);
    EXPECT_EQ(compile({tuple(256, 10), tuple(0, 10)}, -1, words), -EINVAL);
    EXPECT_EQ(compile({tuple(255, 0xffffffff), tuple(0, 10)}, -1, words), -EINVAL);
    EXPECT_EQ(compile(Tuples(1024, tuple(1, 10)), 0x7fffffff, words), -ENOSPC);
}

} // namespace
} // namespace lp55::test
