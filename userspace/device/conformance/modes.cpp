// SPDX-License-Identifier: GPL-2.0-only
// What a change of mode clears, and what it keeps.
#include "device/conformance/experiment.hpp"
#include "device/conformance/words.hpp"

#include <fmt/format.h>

namespace lp55::conformance {
namespace {

using namespace words;
using namespace std::chrono_literals;

/// Disabled alone: that load clears it is in the datasheet.
std::string clears_pc(TestBench& bench) {
    bench.load({{wait(1), end()}});
    bench.start({engine1}, Exec::step);
    bench.await_hold(engine1);
    const unsigned stepped = bench.read(reg::pcs);
    bench.set_modes(Mode::disabled);
    bench.settle();
    return fmt::format("PC = {}, then {}", stepped, bench.read(reg::pcs));
}

std::string clears_mapping(TestBench& bench) {
    bench.play({{mux_sel(1), end()}});
    const std::string before = bench.mapping();
    bench.pass_through_load();
    return fmt::format("{}, then {}", before, bench.mapping());
}

/// Three steps use up one of the five jumps.
std::string clears_loops(TestBench& bench) {
    bench.load({{ld(a, 0), add(a, 1), branch(5, 1), end()}});
    for (int step = 0; step < 3; ++step) {
        bench.start({engine1}, Exec::step);
        bench.await_hold(engine1);
    }
    bench.pass_through_load();
    bench.play_from(engine1, 0);
    return fmt::format("{} passes", bench.a());
}

std::string clears_triggers(TestBench& bench) {
    bench.load({{await(engine2), ld(a, 1), end()}, {send(engine1), end()}});
    bench.play_from(engine2, 0);
    bench.pass_through_load();
    bench.start({engine1});
    bench.settle();
    return fmt::format("waits passed: {}", bench.a());
}

/// Runs one program, loads another in its place, and runs that.
void play_in_turn(TestBench& bench, const Program& first, const Program& second) {
    bench.play({first});
    bench.play({second});
}

std::string clears_variables(TestBench& bench) {
    play_in_turn(bench, {ld(a, 1), ld(b, 2), end()}, {add(a, a, b), end()});
    return fmt::format("A + B = {}", bench.a());
}

std::string keeps_levels(TestBench& bench) {
    bench.play({{mux_sel(1), set_pwm(77), end()}});
    bench.pass_through_load();
    return level_of_d1(bench);
}

std::string keeps_c(TestBench& bench) {
    play_in_turn(bench, {ld(c, 42), end()}, {ld(b, 0), add(a, b, c), end()});
    return fmt::format("C = {}", bench.a());
}

/// The pointer stands on the end, so the next row is the start only if all three are kept.
std::string keeps_table(TestBench& bench) {
    bench.store_table();
    play_in_turn(bench,
                 {mux_ld_start(table + 1), mux_ld_end(table + 2), mux_ld_addr(table + 2), end()},
                 {mux_map_next(), end()});
    return bench.mapping();
}

std::string keeps_exec(TestBench& bench) {
    bench.load({{branch(for_ever, 0)}});
    bench.start({engine1});
    bench.pass_through_load();
    return fmt::format("ENABLE = {:02x}", bench.read(reg::enable));
}

/// The ramp takes 440 ms, and is halted after about a tenth of that.
std::string halt_restarts(TestBench& bench) {
    constexpr unsigned steps = 30;
    bench.load({{mux_sel(1), ramp_up(steps, 30), end()}});
    bench.start({engine1});
    bench.clock().sleep(50ms);
    bench.set_mode(engine1, Mode::halt);
    bench.settle();
    const unsigned halted_at = bench.level(d1);
    if (halted_at == 0 || halted_at >= steps)
        throw Inconclusive(
            fmt::format("the halt did not fall inside the ramp: D1 = {}", halted_at));
    bench.set_mode(engine1, Mode::run);
    bench.await_hold(engine1);
    return fmt::format("{} more steps", static_cast<int>(bench.level(d1) - halted_at));
}

std::string engine_busy(TestBench& bench) {
    const Duration began = bench.clock().now();
    bench.set_modes(Mode::load);
    if ((bench.read(reg::status) & reg::engine_busy) != 0)
        return "ENGINE_BUSY = 1";
    if (bench.clock().now() - began >= 1ms)
        throw Inconclusive("the bus is too slow to look within 1 ms");
    return "ENGINE_BUSY = 0";
}

/// STARTUP_BUSY lasts as long as standby, so it can be read twice on any bus. And a busy bit that
/// is latched would still be there for the first read after its cause has gone.
std::string busy_live(TestBench& bench) {
    const auto busy_bits = [&] {
        return bench.read(reg::status) & (reg::startup_busy | reg::engine_busy);
    };
    busy_bits();
    const unsigned read_again = busy_bits();
    bench.start({});
    bench.clock().sleep(2ms);
    bench.write(reg::misc, reg::auto_increment | reg::internal_clock);
    bench.set_modes(Mode::load);
    bench.clock().sleep(2ms);
    return fmt::format("busy bits {:02x}, then {:02x}", read_again, busy_bits());
}

} // namespace

Experiments mode_experiments() {
    return {
        {"clears-pc", "disabled clears the program counter", "PC = 1, then 0", clears_pc},
        {"clears-mapping", "disabled and load clear the mapping", "maps D1, then maps nothing",
         clears_mapping},
        {"clears-loops", "disabled and load clear the loop counters", "6 passes", clears_loops},
        {"clears-triggers", "disabled and load clear stored triggers", "waits passed: 0",
         clears_triggers},
        {"clears-variables", "disabled and load clear A and B", "A + B = 0", clears_variables},
        {"keeps-levels", "disabled and load keep the levels", "D1 = 77", keeps_levels},
        {"keeps-c", "disabled and load keep C", "C = 42", keeps_c},
        {"keeps-table", "disabled and load keep the table registers", "maps D2", keeps_table},
        {"keeps-exec", "disabled and load keep the execution state", "ENABLE = 60", keeps_exec},
        {"halt-restarts", "an instruction that halt abandons starts again", "30 more steps",
         halt_restarts},
        {"engine-busy", "ENGINE_BUSY is set for 1 ms on entering load", "ENGINE_BUSY = 1",
         engine_busy},
        {"busy-live", "the busy bits are live, and not cleared by reading", "busy bits 20, then 00",
         busy_live, Power::standby},
    };
}

} // namespace lp55::conformance
