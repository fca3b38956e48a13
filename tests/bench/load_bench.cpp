// SPDX-License-Identifier: GPL-2.0-only
// What lp55load costs as a process.
#include "tests/support/files.hpp"

#include <benchmark/benchmark.h>

#include <sstream>

namespace lp55::test {
namespace {

struct Cost {
    double cpu_ms = 0;
    double peak_megabytes = 0;
};

/// Of one run of `command`, in which $1 is a program's file.
Cost cost_of(std::vector<std::string> wrapper, const std::string& command) {
    constexpr int runs = 200;
    const ScratchDirectory directory;
    // The breath that an N900 shows while it charges.
    const auto file = directory.add("charging.hex", "9d804000427f0d7f7f007f0042000000");
    wrapper.insert(wrapper.end(), {"/usr/bin/time", "-f", "%U %S %M", "sh", "-ec",
                                   "for i in $(seq $0); do " + command + " >/dev/null; done",
                                   std::to_string(runs), file});
    const auto outcome = run(wrapper);
    double user = 0;
    double system = 0;
    double kilobytes = 0;
    if (outcome.status != 0 || !(std::istringstream(outcome.errors) >> user >> system >> kilobytes))
        throw std::runtime_error(outcome.errors);
    return {(user + system) * 1000 / runs, kilobytes / 1024};
}

void lp55load_process(benchmark::State& state) {
    const std::string load = "lp55load engine1 \"$1\" --leds r,g";
    for ([[maybe_unused]] auto _ : state) {
        const Cost over_fuse = cost_of({"lp55fake", "--"}, load);
        state.counters["peak_MB"] = over_fuse.peak_megabytes;
        state.counters["over_fuse_ms"] = over_fuse.cpu_ms;
        state.counters["fake_inside_ms"] = cost_of({}, "lp55fake --no-fuse -- " + load).cpu_ms;
        state.counters["empty_process_ms"] = cost_of({}, "/bin/true").cpu_ms;
    }
}
BENCHMARK(lp55load_process)->Iterations(1)->Unit(benchmark::kMillisecond);

} // namespace
} // namespace lp55::test
