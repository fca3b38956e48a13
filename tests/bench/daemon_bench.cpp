// SPDX-License-Identifier: GPL-2.0-only
// What lp55d costs while a pattern plays.
#include "tests/support/files.hpp"

#include <benchmark/benchmark.h>

#include <sstream>

namespace lp55::test {
namespace {

void lp55d_at_rest(benchmark::State& state) {
    const std::string script = R"sh(
        start_daemon --file "$1"
        lp55pattern activate PatternCommunicationSMS
        switches() { awk '/ctxt_switches/ { n += $2 } END { print n }' /proc/$daemon/status; }
        calls() { awk '/^sysc[rw]/ { n += $2 } END { print n }' /proc/$daemon/io; }
        sleep 0.5; before=$(switches); called=$(calls); sleep 10
        echo $(($(switches) - before)) $(($(calls) - called))
        awk '/VmHWM/ { print $2 }' /proc/$daemon/status)sh";
    for ([[maybe_unused]] auto _ : state) {
        const auto outcome = run({"lp55fake", "--", source_path("tests/support/private-bus"),
                                  script, source_path("userspace/examples/mce.ini")});
        double wake_ups = 0;
        double reads_and_writes = 0;
        double kilobytes = 0;
        if (!(std::istringstream(outcome.output) >> wake_ups >> reads_and_writes >> kilobytes))
            return state.SkipWithError(outcome.errors.c_str());
        state.counters["wake_ups_in_10s"] = wake_ups;
        state.counters["reads_and_writes"] = reads_and_writes;
        state.counters["peak_MB"] = kilobytes / 1024;
    }
}
BENCHMARK(lp55d_at_rest)->Iterations(1)->Unit(benchmark::kMillisecond);

} // namespace
} // namespace lp55::test
