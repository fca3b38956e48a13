// SPDX-License-Identifier: GPL-2.0-only
// What instructions do. Each program leaves its answer in A, a level or the mapping.
#include "device/conformance/experiment.hpp"
#include "device/conformance/words.hpp"

#include <fmt/format.h>

namespace lp55::conformance {
namespace {

using namespace words;

std::string unlisted_words(TestBench& bench) {
    bench.play(
        {{mux_sel(1), set_pwm(100), ld(a, 7), 0x0100, 0x4120, 0x8000, 0x9e80, add(a, 1), end()}});
    return fmt::format("D1 = {}, A = {}", bench.level(d1), bench.a());
}

std::string instant_ramp(TestBench& bench) {
    bench.play({{mux_sel(1), set_pwm(100), ramp_up(20, 0), end()}});
    return level_of_d1(bench);
}

std::string own_levels(TestBench& bench) {
    bench.play(
        {{mux_sel(1), set_pwm(100), mux_sel(2), set_pwm(10), mux_sel(1), ramp_up(5, 1), end()}});
    return level_of_d1(bench);
}

/// Engine 2 writes last. Then engine 1 lets go, in case the write was only hidden.
std::string shared_led(TestBench& bench) {
    bench.load({{mux_sel(1), set_pwm(10), branch(for_ever, 2), mux_clr(), end()},
                {wait(8), mux_sel(1), set_pwm(200), branch(for_ever, 3)}});
    bench.start({engine1, engine2});
    bench.settle();
    const unsigned contested = bench.level(d1);
    bench.start({engine2});
    bench.settle();
    bench.write(reg::pcs, 3);
    bench.start({engine1, engine2});
    bench.await_hold(engine1);
    return fmt::format("D1 = {}, then {}", contested, bench.level(d1));
}

/// The program ends on its second pass. One that lands on word 0 instead leaves 99.
std::string after_word_95(TestBench& bench) {
    bench.enter_load();
    bench.store(Address(92), {add(a, 1), jne(a, d, 1), end(), wait(1)});
    bench.load({{ld(a, 99), end()}});
    bench.move_start(engine1, Address(92));
    bench.write(reg::variable_d, 2);
    bench.play_from(engine1, 0);
    return variable_a(bench);
}

std::string no_fence(TestBench& bench) {
    bench.load({{ld(a, 1), add(a, 1), add(a, 1), add(a, 1), end()}});
    bench.move_start(engine2, Address(2));
    bench.play_from(engine1, 0);
    return variable_a(bench);
}

/// Two engines run the same words: three passes inside four.
std::string loop_counters(TestBench& bench) {
    bench.load({{ld(a, 0), add(a, 1), branch(2, 1), branch(3, 1), end()}});
    bench.move_start(engine2, Address(0));
    bench.start({engine1, engine2});
    bench.await_hold(engine1);
    bench.await_hold(engine2);
    return fmt::format("{} and {} passes", bench.a(engine1), bench.a(engine2));
}

std::string count_six_bits(TestBench& bench) {
    bench.play({{ld(b, 64 + 2), add(a, 1), branch(b, 1), end()}});
    return variable_a(bench);
}

/// B is 4 when the branch is first reached, and grows.
std::string count_sampled(TestBench& bench) {
    bench.play({{ld(b, 3), add(a, 1), add(b, 1), branch(b, 1), end()}});
    return variable_a(bench);
}

/// The loop is left at 70 passes, which is more than any count gives.
std::string count_zero(TestBench& bench) {
    bench.play({{ld(b, 0), ld(c, 70), add(a, 1), jl(a, c, 1), end(), branch(b, 2), end()}});
    return variable_a(bench);
}

std::string comparisons(TestBench& bench) {
    bench.play({{ld(b, 200), ld(c, 100), ld(a, 1), jl(b, c, 1), ld(a, 0), end()}});
    return bench.a() == 0 ? "200 >= 100" : "200 < 100";
}

std::string c_order(TestBench& bench) {
    bench.play({{ld(c, 1), wait(4), ld(b, 0), add(a, b, c), end()}, {ld(c, 2), end()}});
    return fmt::format("C = {}", bench.a());
}

std::string int_continues(TestBench& bench) {
    bench.play({{ld(a, 1), interrupt(), ld(a, 2), end()}});
    return variable_a(bench);
}

std::string end_unmaps(TestBench& bench) {
    bench.play({{mux_sel(1), end_with_reset()}});
    return bench.mapping();
}

std::string mapping_after(TestBench& bench, const Program& program) {
    bench.store_table();
    bench.play({program});
    return bench.mapping();
}

std::string ld_start_points(TestBench& bench) {
    return mapping_after(bench, {mux_ld_end(table + 3), mux_ld_addr(table + 2), mux_ld_start(table),
                                 mux_map_next(), end()});
}

std::string sel_keeps_pointer(TestBench& bench) {
    return mapping_after(bench, {mux_map_start(table), mux_ld_end(table + 3), mux_map_next(),
                                 mux_sel(1), mux_clr(), mux_map_next(), end()});
}

/// A table from 0 to 0 has word 0 for its row, and set_pwm 5 reads as D1 and D3.
std::string table_after_reset(TestBench& bench) {
    bench.play({{set_pwm(5), mux_map_next(), end()}});
    return bench.mapping();
}

std::string table_wrap(TestBench& bench) {
    return mapping_after(bench, {mux_ld_start(table), mux_ld_end(table + 1), mux_ld_addr(table + 2),
                                 mux_map_next(), end()});
}

std::string row_copied(TestBench& bench) {
    mapping_after(bench, {mux_map_start(table), end()});
    bench.set_mode(engine2, Mode::disabled);
    bench.set_mode(engine2, Mode::load);
    bench.await_ready();
    const Word row = LedMask(d2).bits();
    bench.store(Address(table), {row});
    if (bench.fetch(Address(table)) != row)
        throw Inconclusive("memory cannot be written with only engine 2 in load");
    bench.set_mode(engine2, Mode::disabled);
    return bench.mapping();
}

/// Engine 1 counts in A the waits that it gets through.
std::string waits_passed(TestBench& bench, const std::vector<Program>& programs) {
    bench.load(programs);
    bench.start({engine1, engine2, engine3});
    bench.settle();
    return fmt::format("waits passed: {}", bench.a());
}

std::string trigger_repeats(TestBench& bench) {
    return waits_passed(bench,
                        {{wait(8), await(engine2), ld(a, 1), await(engine2), ld(a, 2), end()},
                         {send(engine1), wait(2), send(engine1), end()},
                         {end()}});
}

std::string trigger_senders(TestBench& bench) {
    return waits_passed(bench,
                        {{wait(8), await(engine2), ld(a, 1), await(engine3), ld(a, 2), end()},
                         {send(engine1), end()},
                         {send(engine1), end()}});
}

std::string trigger_self(TestBench& bench) {
    return waits_passed(bench,
                        {{send(engine1), await(engine1), ld(a, 1), end()}, {end()}, {end()}});
}

std::string trigger_send_first(TestBench& bench) {
    return waits_passed(
        bench,
        {{send_and_await(engine2), ld(a, 1), end()}, {send_and_await(engine1), end()}, {end()}});
}

} // namespace

Experiments instruction_experiments() {
    return {
        {"unlisted-words", "0100, 4120, 8000 and 9e80 do nothing", "D1 = 100, A = 8",
         unlisted_words},
        {"instant-ramp", "a ramp with step time 0 makes its whole change", "D1 = 120",
         instant_ramp},
        {"own-levels", "a ramp moves an LED from that LED's own level", "D1 = 105", own_levels},
        {"shared-led",
         "of two engines on one LED the lower wins, and the other's changes are dropped",
         "D1 = 10, then 10", shared_led},
        {"after-word-95", "the program counter becomes 0 after word 95", "A = 2", after_word_95},
        {"no-fence", "an engine runs on past another engine's start", "A = 4", no_fence},
        {"loop-counters", "each branch and engine has a counter, armed again when it falls through",
         "12 and 12 passes", loop_counters},
        {"count-six-bits", "a variable loop count has six bits", "A = 3", count_six_bits},
        {"count-sampled", "a variable loop count is sampled when the loop is armed", "A = 5",
         count_sampled},
        {"count-zero", "a variable loop count of 0 is for ever", "A = 70", count_zero},
        {"comparisons", "comparisons are unsigned", "200 >= 100", comparisons},
        {"c-order", "when two engines write C in one tick, engine 1 goes first", "C = 2", c_order},
        {"int-continues", "execution goes on after int", "A = 2", int_continues},
        {"end-unmaps", "end with the reset bit clears the mapping", "maps nothing", end_unmaps},
        {"ld-start-points", "mux_ld_start also sets the table pointer", "maps D2", ld_start_points},
        {"sel-keeps-pointer", "mux_sel and mux_clr leave the table pointer alone", "maps D3",
         sel_keeps_pointer},
        {"table-after-reset", "the table registers start at 0", "maps D1 D3", table_after_reset},
        {"table-wrap", "the table pointer wraps only when it equals the end", "maps D4",
         table_wrap},
        {"row-copied", "a row is copied when it is mapped", "maps D1", row_copied},
        {"trigger-repeats", "two triggers from one sender count as one", "waits passed: 1",
         trigger_repeats},
        {"trigger-senders", "each sender has a flag of its own", "waits passed: 2",
         trigger_senders},
        {"trigger-self", "an engine hears a trigger that it sends to itself", "waits passed: 1",
         trigger_self},
        {"trigger-send-first", "a send goes before a wait in the same word", "waits passed: 1",
         trigger_send_first},
    };
}

} // namespace lp55::conformance
