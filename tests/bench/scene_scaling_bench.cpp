// SPDX-License-Identifier: GPL-2.0-only
// What ten times the input costs, for mce.ini and for scenes.
#include "mce/check.hpp"
#include "mce/daemon/arbiter.hpp"
#include "pixels/scenes/scene.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <ctime>

namespace lp55::test {
namespace scene_scaling_bench {

using Text = std::string (*)(int count);
using Job = void (*)(const std::string& text);

/// "{0}" in `form` counts up.
std::string numbered(std::string_view form, int count) {
    std::string text;
    for (int i = 0; i < count; ++i)
        text += fmt::format(fmt::runtime(form), i);
    return text;
}

std::string patterns(int count) {
    return "[LED]\nLEDPatterns=" + numbered("P{0};", count) +
           "\nCombinationRules=" + numbered("R{0};", count) + "\n[LEDPatternLystiRX51]\n" +
           numbered("P{0}=30;1;0;b;9d8040ff7e0040007e000000;9d800000\nR{0}=P{0};P0\n", count);
}

std::string layers(int count) {
    return R"({"type":"stack","layers":[)" +
           numbered(R"({{"type":"text","text":"Hi","z_order":-{0}}},)", count) + "]}";
}

std::string animations(int count) {
    return R"({"type":"plain","animate":[)" +
           numbered(R"({{"property":"x","to":{0},"time":1}},)", count) + "]}";
}

std::string dots(int count) {
    return R"({"type":"canvas","dots":[)" + numbered("[1,2],", count) + "]}";
}

void check_patterns(const std::string& text) {
    benchmark::DoNotOptimize(mce::check_config({{mce::KeyFile(Source("mce.ini", text))}}));
}

/// As lp55d does at its start and on SIGHUP.
void serve_patterns(const std::string& text) {
    mce::Arbiter arbiter;
    for (int round = 0; round < 2; ++round) {
        const auto set =
            read_patterns({{mce::KeyFile(Source("mce.ini", text))}}, mce::known_sections()[0]);
        arbiter.configure(set.usable(), set.rules);
        arbiter.set_active("P0", round == 0);
    }
}

void draw_first_frame(const std::string& text) {
    pixels::Frame frame({16, 16});
    pixels::Scene(Source("scene.json", text)).render({}, frame);
}

/// The least CPU time of a few runs.
double milliseconds_for(Job job, const std::string& text) {
    double least = 1e9;
    for (int run = 0; run < 7; ++run) {
        const std::clock_t began = std::clock();
        job(text);
        least =
            std::min(least, 1000.0 * static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC);
    }
    return least;
}

void tenfold_input(benchmark::State& state, Job job, Text text, int count) {
    for ([[maybe_unused]] auto _ : state) {
        const double large = milliseconds_for(job, text(10 * count));
        state.counters["cost_of_10x"] = large / milliseconds_for(job, text(count));
        state.counters["larger_ms"] = large;
    }
}

#define TENFOLD(name, job, text, count)                                                            \
    BENCHMARK_CAPTURE(tenfold_input, name, job, text, count)                                       \
        ->Iterations(1)                                                                            \
        ->Unit(benchmark::kMillisecond)

TENFOLD(check_100_patterns, check_patterns, patterns, 100);
TENFOLD(serve_1000_patterns, serve_patterns, patterns, 1000);
TENFOLD(scene_of_390_layers, draw_first_frame, layers, 390);
TENFOLD(scene_of_100_animations, draw_first_frame, animations, 100);
TENFOLD(scene_of_10000_dots, draw_first_frame, dots, 10'000);

#undef TENFOLD

} // namespace scene_scaling_bench
} // namespace lp55::test
