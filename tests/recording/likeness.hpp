// SPDX-License-Identifier: GPL-2.0-only
// Plain ways to write and compare recordings, which share no code with the library under test.
#pragma once

#include "recording/csv.hpp"
#include "recording/period.hpp"
#include "recording/recompile.hpp"
#include "recording/record.hpp"
#include "tests/support/programs.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace lp55::test {

inline std::string csv_of(const Trace& trace) {
    std::string text = "ms,D1,D2,D3,D4,D5,D6,D7,D8,D9\n";
    for (const auto& [time, levels] : trace.samples()) {
        text += fmt::format("{:.3f}", static_cast<double>(time.count()) / 2.048);
        for (const Level level : levels)
            text += "," + std::to_string(level);
        text += '\n';
    }
    return text;
}

inline recording::Recording from_csv(const std::string& text, double period_ms = 0) {
    auto once = recording::read_csv({"in.csv", text});
    return period_ms > 0 ? with_period(once, recording::Time(period_ms), 0.01) : once;
}

inline std::vector<int> level_in_each_tick(const Trace& trace, Led led, long length) {
    std::vector<int> levels;
    for (const auto& sample : trace.samples()) {
        levels.resize(std::min(sample.time, Ticks(length)).count(),
                      levels.empty() ? 0 : levels.back());
        levels.push_back(sample.levels[led]);
    }
    levels.resize(length, levels.back());
    return levels;
}

/// In every tick before `length`, each must come within 2 % of the other's level, no further away
/// than `slack` and 1 % of the time so far. The traces must go on for that much longer.
inline testing::AssertionResult look_alike(const Trace& one, const Trace& other, Ticks length,
                                           Ticks slack = Ticks{20}) {
    const long ticks = length.count();
    for (const Led led : (one.lit() | other.lit()).leds()) {
        const long padded = ticks + ticks / 100 + slack.count() + 1;
        const std::array both{level_in_each_tick(one, led, padded),
                              level_in_each_tick(other, led, padded)};
        const int near = std::max(1, (std::ranges::max(both[0]) + 49) / 50);
        for (const bool side : {false, true}) {
            const int* own = both[side].data();
            const int* theirs = both[!side].data();
            for (long tick = 0; tick < ticks; ++tick) {
                const int sign = theirs[tick] < own[tick] ? 1 : -1;
                const long window = slack.count() + tick / 100;
                long away = 0;
                while (away <= window && (own[tick] - theirs[tick + away]) * sign > near &&
                       (own[tick] - (away > tick ? 0 : theirs[tick - away])) * sign > near)
                    ++away;
                if (away > window)
                    return testing::AssertionFailure()
                           << fmt::format("D{} is at {} and {} in tick {}", led.number(),
                                          both[0][tick], both[1][tick], tick);
            }
        }
    }
    return testing::AssertionSuccess();
}

inline Trace light_of(const Scenario& scenario, Ticks length) {
    return simulated(scenario, length + length / 50 + Ticks{200});
}

inline testing::AssertionResult plays(const recording::Recompiled& result, const Trace& wanted,
                                      Ticks length, Ticks slack = Ticks{20}) {
    if (!result.compiled)
        return testing::AssertionFailure() << result.diagnostics.back().message << '\n'
                                           << result.source;
    return look_alike(wanted, light_of(image_scenario(result.compiled->image), length), length,
                      slack)
           << '\n'
           << result.source;
}

} // namespace lp55::test
