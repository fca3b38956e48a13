// SPDX-License-Identifier: GPL-2.0-only
// With LP55_CORPUS these run on Nokia's patterns and on every program there. Otherwise they run on
// our examples.
#include "base/file.hpp"
#include "board/board_tree.hpp"
#include "check/check.hpp"
#include "preview/previews.hpp"
#include "sim/simulate.hpp"
#include "tests/support/files.hpp"
#include "tests/support/interpreter.hpp"
#include "tests/support/programs.hpp"

#include <benchmark/benchmark.h>

#include <set>
#include <sys/resource.h>

namespace {

using namespace lp55;
using namespace lp55::test;
using namespace std::chrono_literals;
using benchmark::Counter;
using Named = std::vector<std::pair<std::string, Scenario>>;

double seconds_since(Duration start) {
    return std::chrono::duration<double>(SystemClock().now() - start).count();
}

long peak_kilobytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

void state_after_a_day(benchmark::State& state, const Scenario& scenario,
                       double interpreter_seconds, const Levels& expected) {
    const Duration start = SystemClock().now();
    for ([[maybe_unused]] auto iteration : state)
        if (state_at(scenario, 24h).levels != expected)
            state.SkipWithError("the simulator and the interpreter disagree");
    state.counters["times_faster"] =
        interpreter_seconds * static_cast<double>(state.iterations()) / seconds_since(start);
}

void add_day_benchmark(const std::string& name, const Scenario& scenario) {
    // The interpreter takes seconds, so it runs once, however often the benchmark does.
    const auto slow = std::make_shared<std::optional<std::pair<double, Levels>>>();
    benchmark::RegisterBenchmark(("state_after_a_day/" + name).c_str(), [=](benchmark::State&
                                                                                state) {
        if (!*slow) {
            const Duration start = SystemClock().now();
            Interpreter plain(scenario);
            for (auto tick = Ticks(24h).count(); tick > 0; --tick)
                plain.tick();
            *slow = {seconds_since(start), plain.levels};
        }
        state_after_a_day(state, scenario, (*slow)->first, (*slow)->second);
    })->Unit(benchmark::kMicrosecond);
}

/// A change is one LED's. With `as_csv`, each sample is also written out.
void trace(benchmark::State& state, const Scenario& scenario, bool as_csv) {
    struct Tally : SampleSink {
        SampleSink* next = nullptr;
        Levels last;
        double changes = 0;
        void add(const Sample& sample) override {
            for (const Led led : all_leds)
                changes += last[led] != sample.levels[led] ? 1 : 0;
            last = sample.levels;
            if (next != nullptr)
                next->add(sample);
        }
    } tally;
    OutputFile nowhere("/dev/null");
    const auto csv = preview::csv(nowhere, {n900_board(), "", 1h, {}});
    tally.next = as_csv ? csv.get() : nullptr;

    simulate(scenario, 10min, tally);
    tally.changes = 0;
    const long before = peak_kilobytes();
    for ([[maybe_unused]] auto iteration : state)
        simulate(scenario, 6h, tally);
    state.counters["changes"] = Counter(tally.changes, Counter::kIsRate);
    state.counters["kB_grown"] = static_cast<double>(peak_kilobytes() - before);
}

/// Reports the slowest.
void check_each(benchmark::State& state, const std::vector<Image>& images) {
    double worst = 0;
    for ([[maybe_unused]] auto iteration : state) {
        for (const auto& image : images) {
            const Duration start = SystemClock().now();
            benchmark::DoNotOptimize(check(image_scenario(image), n900_board()));
            if (const double taken = seconds_since(start); taken > worst) {
                worst = taken;
                state.SetLabel(image.name.substr(image.name.rfind('/') + 1));
            }
        }
    }
    state.counters["programs"] = static_cast<double>(images.size());
    state.counters["slowest_ms"] = worst * 1000;
}

} // namespace

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    const bool has_corpus = !corpus_path("").empty();
    std::vector<Image> images = has_corpus ? corpus_images() : std::vector<Image>();
    Named patterns = has_corpus ? nokia_patterns() : Named();
    for (const auto& path : files_under(source_path("userspace/examples"), ".src")) {
        images.push_back(read_program(Source::read(path)).image);
        if (!has_corpus)
            patterns.emplace_back(path.substr(path.rfind('/') + 1), image_scenario(images.back()));
    }

    std::set<Words> seen;
    std::erase_if(patterns, [&](const auto& each) {
        return !seen.insert(each.second.layout.image.words).second;
    });
    for (const auto& [name, scenario] : patterns)
        add_day_benchmark(name, scenario);
    for (const auto& [name, scenario] : patterns) {
        if (check(scenario, n900_board()).behaviours.front().group.steady_from)
            continue;
        benchmark::RegisterBenchmark(("trace/" + name).c_str(), trace, scenario, false)
            ->Unit(benchmark::kMillisecond);
        benchmark::RegisterBenchmark(("trace_as_csv/" + name).c_str(), trace, scenario, true)
            ->Unit(benchmark::kMillisecond);
    }
    benchmark::RegisterBenchmark("check", check_each, images)->Unit(benchmark::kMillisecond);
    benchmark::RunSpecifiedBenchmarks();
}
