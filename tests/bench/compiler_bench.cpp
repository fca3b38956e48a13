// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/compiled.hpp"

#include <benchmark/benchmark.h>

namespace lp55::test {
namespace {

void compile(benchmark::State& state, const char* name) {
    for ([[maybe_unused]] auto _ : state)
        state.counters["words"] = static_cast<double>(compiled_example(name).words_used());
}
BENCHMARK_CAPTURE(compile, rainbow, "rainbow")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile, breath, "breath")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile, heartbeat, "heartbeat")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile, sos, "sos")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile, scanner, "scanner")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile, gauge, "gauge")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile, primes, "primes")->Unit(benchmark::kMillisecond);

} // namespace
} // namespace lp55::test
