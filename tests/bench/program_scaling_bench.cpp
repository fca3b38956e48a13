// SPDX-License-Identifier: GPL-2.0-only
// What ten times the input costs, for each reader; and the slowest of the hard programs.
#include "formats/formats.hpp"
#include "tests/support/files.hpp"
#include "tests/support/hard_programs.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <ctime>

namespace lp55::test::program_scaling {
namespace {

/// The least processor time of some tries, in milliseconds. A refusal counts as an answer.
double time_to_read(const std::string& name, const std::string& text, int tries) {
    double least = 1e9;
    while (tries-- > 0) {
        const auto began = std::clock();
        error_of([&] { read_program(Source(name, text)); });
        least = std::min(least, 1e3 * static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC);
    }
    return least;
}

/// `line` is repeated between `head` and `tail`, with its number for any {}.
void read_ten_times(benchmark::State& state, const char* head, const char* line, const char* tail,
                    int count) {
    const auto file_of = [&](int lines) {
        std::string text = head;
        for (int i = 0; i < lines; ++i)
            text += fmt::format(fmt::runtime(line), i);
        text += tail;
        read_program(Source("<stdin>", text)); // A refusal would be quick for the wrong reason.
        return text;
    };
    const auto small = file_of(count);
    const auto large = file_of(10 * count);
    for ([[maybe_unused]] auto _ : state) {
        const double slow = time_to_read("large", large, 9);
        state.counters["KiB"] = static_cast<double>(large.size()) / 1024;
        state.counters["ms"] = slow;
        state.counters["ratio"] = slow / time_to_read("small", small, 9);
    }
}
#define TEN_TIMES(...)                                                                             \
    BENCHMARK_CAPTURE(read_ten_times, __VA_ARGS__)->Iterations(1)->Unit(benchmark::kMillisecond)
TEN_TIMES(src_words, "", "l{0}: branch 1, l{0} ; again\n", "", 9);
TEN_TIMES(src_constants, "", "k{0} = {0} + 1 ; a constant\n", "end", 3000);
TEN_TIMES(hex, "", "40 ff ; word {}\n", "", 400);
TEN_TIMES(sysfs, "engine1 9d8040ff\n", "# note {}\n", "", 3000);
TEN_TIMES(c, "u16 p[] = {", "0x40ff, /* word {} */\n", "};", 400);
TEN_TIMES(lst, "001 00 40FF set_pwm 255\n", "1{:04}      ; a note\n", "", 3000);
TEN_TIMES(bits, "", "0100000011111111\n", "", 400);
TEN_TIMES(lp, "", "set D1 to on; wait 1s; set D1 to off; wait 1s\n", "", 40);

void slowest_hard_program(benchmark::State& state) {
    const auto programs = hard_programs();
    for ([[maybe_unused]] auto _ : state) {
        std::pair<double, std::string> slowest;
        for (const auto& program : programs)
            slowest =
                std::max(slowest, {time_to_read(program.name, program.text, 1), program.name});
        state.counters["ms"] = slowest.first;
        state.SetLabel(slowest.second);
    }
}
BENCHMARK(slowest_hard_program)->Iterations(1)->Unit(benchmark::kMillisecond);

} // namespace
} // namespace lp55::test::program_scaling
