// SPDX-License-Identifier: GPL-2.0-only
// How long things take. One engine times another, so the bus and the oscillator do not matter.
#include "device/conformance/experiment.hpp"
#include "device/conformance/words.hpp"

#include <fmt/format.h>

namespace lp55::conformance {
namespace {

using namespace words;
using namespace std::chrono_literals;

/// Counts in C, once in 16 ticks. It counts in the middle of each period, so a reading at a
/// multiple of 16 ticks has 8 to spare on either side.
Program stopwatch() {
    return {wait(8), add(c, 1), wait(6), branch(for_ever, 0)};
}

Program then_read_stopwatch(Program program) {
    program.insert(program.end(), {ld(b, 0), add(a, b, c), end()});
    return program;
}

/// Runs 64 times through four words and a branch. If each of the four takes n cycles, that is
/// 256 n + 1024 cycles, or n + 4 counts of the stopwatch.
std::string cycles_each(TestBench& bench, Program four_words, const Program& partner = {end()}) {
    four_words.push_back(branch(63, 0));
    bench.load({then_read_stopwatch(four_words), partner, stopwatch()});
    bench.start({engine1, engine2, engine3});
    bench.await_hold(engine1);
    return fmt::format("{} cycles", static_cast<int>(bench.a()) - 4);
}

std::string time_fetch(TestBench& bench) {
    return cycles_each(bench, Program(4, wait(1)));
}

std::string time_mux(TestBench& bench) {
    return cycles_each(bench, {mux_map_start(table), mux_map_next(), mux_sel(1), mux_clr()});
}

std::string time_arithmetic(TestBench& bench) {
    return cycles_each(bench, {ld(a, 1), add(a, 1), add(a, a, b), add(b, 1)});
}

/// Two that are taken and two that are not. None skips a word.
std::string time_jump(TestBench& bench) {
    bench.write(reg::variable_d, 1);
    return cycles_each(bench, {jne(a, d, 0), jne(a, a, 0), jl(a, d, 0), jl(a, a, 0)});
}

std::string time_int(TestBench& bench) {
    return cycles_each(bench, Program(4, interrupt()));
}

std::string time_unlisted(TestBench& bench) {
    return cycles_each(bench, {0x0100, 0x4120, 0x8000, 0x9e80});
}

std::string time_instant_ramp(TestBench& bench) {
    return cycles_each(bench, Program(4, ramp_up(20, 0)));
}

/// Two engines play ball, so any delay on the way adds up.
std::string time_trigger(TestBench& bench) {
    return cycles_each(
        bench, {send(engine2), await(engine2), send(engine2), await(engine2)},
        {await(engine1), send(engine1), await(engine1), send(engine1), branch(for_ever, 0)});
}

/// The wait is 62 counts long. Starting it again would add the 6 or so before the pause, and
/// letting it run on would take the pause away.
std::string load_pauses(TestBench& bench) {
    bench.load({then_read_stopwatch({long_wait(31)}), stopwatch()});
    bench.set_mode(engine3, Mode::disabled);
    bench.start({engine1, engine2});
    bench.clock().sleep(50ms);
    bench.set_mode(engine3, Mode::load);
    bench.await_ready();
    if (bench.a() != 0)
        throw Inconclusive("the wait was over before the host could pause it");
    bench.clock().sleep(50ms);
    bench.set_mode(engine3, Mode::disabled);
    bench.await_hold(engine1);
    return fmt::format("{} counts", bench.a());
}

} // namespace

Experiments timing_experiments() {
    return {
        {"time-fetch", "fetching takes no time, so the shortest wait takes 16 cycles", "16 cycles",
         time_fetch},
        {"time-mux", "a mux instruction takes 16 cycles", "16 cycles", time_mux},
        {"time-arithmetic", "arithmetic takes 16 cycles", "16 cycles", time_arithmetic},
        {"time-jump", "a jump takes 16 cycles", "16 cycles", time_jump},
        {"time-int", "int takes 16 cycles", "16 cycles", time_int},
        {"time-unlisted", "an unlisted word takes 16 cycles", "16 cycles", time_unlisted},
        {"time-instant-ramp", "a ramp with step time 0 takes 16 cycles", "16 cycles",
         time_instant_ramp},
        {"time-trigger", "a trigger has arrived when the send's 16 cycles end", "16 cycles",
         time_trigger},
        {"load-pauses", "a wait keeps its remaining time while another engine is in load",
         "62 counts", load_pauses},
    };
}

} // namespace lp55::conformance
