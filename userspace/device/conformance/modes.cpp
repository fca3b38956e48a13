// SPDX-License-Identifier: GPL-2.0-only
// What a change of mode clears, and what it keeps.
#include "device/conformance/experiment.hpp"
#include "device/conformance/words.hpp"

#include <fmt/core.h>

namespace lp55::conformance {
namespace {

using namespace words;
using namespace std::chrono_literals;

/// Disabled alone: that load clears it is in the datasheet.
std::string clears_pc(Lab& lab) {
    lab.load({{wait(1), end()}});
    lab.start({engine1}, Exec::step);
    lab.await_hold(engine1);
    const unsigned stepped = lab.read(reg::pcs);
    lab.set_modes(Mode::disabled);
    lab.settle();
    return fmt::format("PC = {}, then {}", stepped, lab.read(reg::pcs));
}

std::string clears_mapping(Lab& lab) {
    lab.play({{mux_sel(1), end()}});
    const std::string before = lab.mapping();
    lab.pass_through_load();
    return fmt::format("{}, then {}", before, lab.mapping());
}

/// Three steps use up one of the five jumps.
std::string clears_loops(Lab& lab) {
    lab.load({{ld(a, 0), add(a, 1), branch(5, 1), end()}});
    for (int step = 0; step < 3; ++step) {
        lab.start({engine1}, Exec::step);
        lab.await_hold(engine1);
    }
    lab.pass_through_load();
    lab.play_from(engine1, 0);
    return fmt::format("{} passes", lab.a());
}

std::string clears_triggers(Lab& lab) {
    lab.load({{await(engine2), ld(a, 1), end()}, {send(engine1), end()}});
    lab.play_from(engine2, 0);
    lab.pass_through_load();
    lab.start({engine1});
    lab.settle();
    return fmt::format("waits passed: {}", lab.a());
}

/// Runs one program, loads another in its place, and runs that.
void play_in_turn(Lab& lab, const Program& first, const Program& second) {
    lab.play({first});
    lab.play({second});
}

std::string clears_variables(Lab& lab) {
    play_in_turn(lab, {ld(a, 1), ld(b, 2), end()}, {add(a, a, b), end()});
    return fmt::format("A + B = {}", lab.a());
}

std::string keeps_levels(Lab& lab) {
    lab.play({{mux_sel(1), set_pwm(77), end()}});
    lab.pass_through_load();
    return level_of_d1(lab);
}

std::string keeps_c(Lab& lab) {
    play_in_turn(lab, {ld(c, 42), end()}, {ld(b, 0), add(a, b, c), end()});
    return fmt::format("C = {}", lab.a());
}

/// The pointer stands on the end, so the next row is the start only if all three are kept.
std::string keeps_table(Lab& lab) {
    lab.store_table();
    play_in_turn(lab,
                 {mux_ld_start(table + 1), mux_ld_end(table + 2), mux_ld_addr(table + 2), end()},
                 {mux_map_next(), end()});
    return lab.mapping();
}

std::string keeps_exec(Lab& lab) {
    lab.load({{branch(for_ever, 0)}});
    lab.start({engine1});
    lab.pass_through_load();
    return fmt::format("ENABLE = {:02x}", lab.read(reg::enable));
}

/// The ramp takes 440 ms, and is halted after about a tenth of that.
std::string halt_restarts(Lab& lab) {
    constexpr unsigned steps = 30;
    lab.load({{mux_sel(1), ramp_up(steps, 30), end()}});
    lab.start({engine1});
    lab.clock().sleep(50ms);
    lab.set_mode(engine1, Mode::halt);
    lab.settle();
    const unsigned halted_at = lab.level(d1);
    if (halted_at == 0 || halted_at >= steps)
        throw Inconclusive(
            fmt::format("the halt did not fall inside the ramp: D1 = {}", halted_at));
    lab.set_mode(engine1, Mode::run);
    lab.await_hold(engine1);
    return fmt::format("{} more steps", static_cast<int>(lab.level(d1) - halted_at));
}

std::string engine_busy(Lab& lab) {
    const Duration began = lab.clock().now();
    lab.set_modes(Mode::load);
    if ((lab.read(reg::status) & reg::engine_busy) != 0)
        return "ENGINE_BUSY = 1";
    if (lab.clock().now() - began >= 1ms)
        throw Inconclusive("the bus is too slow to look within 1 ms");
    return "ENGINE_BUSY = 0";
}

/// STARTUP_BUSY lasts as long as standby, so it can be read twice on any bus. And a busy bit that
/// is latched would still be there for the first read after its cause has gone.
std::string busy_live(Lab& lab) {
    const auto busy_bits = [&] {
        return lab.read(reg::status) & (reg::startup_busy | reg::engine_busy);
    };
    busy_bits();
    const unsigned read_again = busy_bits();
    lab.start({});
    lab.clock().sleep(2ms);
    lab.write(reg::misc, reg::auto_increment | reg::internal_clock);
    lab.set_modes(Mode::load);
    lab.clock().sleep(2ms);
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
