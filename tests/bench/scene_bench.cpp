// SPDX-License-Identifier: GPL-2.0-only
// Rows and caches, against pulling each pixel through the tree. scripts/scene-speed counts the
// instructions for the same scenes.
#include "tests/support/files.hpp"
#include "tests/support/pixel_interpreter.hpp"

#include <benchmark/benchmark.h>

#include <cstdlib>

namespace {
std::size_t allocations = 0;
} // namespace

// These count for the whole program.
[[gnu::noinline]] void* operator new(std::size_t size) {
    ++allocations;
    void* memory = std::malloc(size);
    return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
    std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using Microseconds = std::chrono::duration<double, std::micro>;

struct Cost {
    Microseconds rows{};
    Microseconds pixels{};
    std::size_t allocations = 0;
};

/// Of a frame. Only the first includes moving the scene on.
Cost cost_of(Source source) {
    constexpr int frames = 500;
    SystemClock clock;
    pixels::Scene scene(std::move(source));
    pixels::Frame frame(scene.own_size().value_or(pixels::Size()));
    scene.render({}, frame);
    Cost cost;
    for (int i = 1; i <= frames; ++i) {
        const std::size_t before = allocations;
        const Duration began = clock.now();
        scene.render(i * 20ms, frame);
        const Duration between = clock.now();
        cost.allocations += allocations - before;
        draw_pixel_by_pixel(scene, frame);
        cost.rows += Microseconds(between - began) / frames;
        cost.pixels += Microseconds(clock.now() - between) / frames;
    }
    return cost;
}

void scene_size(benchmark::State& state) {
    for ([[maybe_unused]] auto _ : state) {
        const Cost small = cost_of({"small", busy_scene(64)});
        const Cost large = cost_of({"large", busy_scene(202)});
        state.counters["cost_of_10x_pixels"] = large.rows / small.rows;
        state.counters["allocations"] = static_cast<double>(small.allocations + large.allocations);
    }
}
BENCHMARK(scene_size)->Iterations(1)->Unit(benchmark::kMillisecond);

void scene_frame(benchmark::State& state, const std::string& name) {
    for ([[maybe_unused]] auto _ : state) {
        const Cost cost =
            cost_of(Source::read(source_path("tests/pixels/cases/speed/" + name + ".json")));
        state.counters["frame_us"] = cost.rows.count();
        state.counters["times_faster"] = cost.pixels / cost.rows;
        state.counters["allocations"] = static_cast<double>(cost.allocations);
    }
}
BENCHMARK_CAPTURE(scene_frame, five_layers, "five_layers")->Iterations(1);
BENCHMARK_CAPTURE(scene_frame, five_layers_rotating, "five_layers_rotating")->Iterations(1);
BENCHMARK_CAPTURE(scene_frame, chaser, "chaser")->Iterations(1);
BENCHMARK_CAPTURE(scene_frame, ticker, "ticker")->Iterations(1);
BENCHMARK_CAPTURE(scene_frame, ticker_quarter, "ticker_quarter")->Iterations(1);

} // namespace
} // namespace lp55::test
