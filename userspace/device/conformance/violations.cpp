// SPDX-License-Identifier: GPL-2.0-only
// What the chip does when the host does what the datasheet forbids.
#include "device/conformance/experiment.hpp"
#include "device/conformance/words.hpp"

#include <fmt/format.h>

namespace lp55::conformance {
namespace {

using namespace words;

constexpr Address word0{0};

std::string run_to_load(TestBench& bench) {
    bench.load({{branch(for_ever, 0)}});
    bench.start({engine1});
    bench.set_modes(Mode::load);
    bench.await_ready();
    bench.store(word0, {0x1234});
    return fmt::format("modes = {:02x}, word = {:04x}", bench.read(reg::modes), bench.fetch(word0));
}

std::string memory_outside_load(TestBench& bench) {
    bench.enter_load();
    bench.store(word0, {0x1234});
    bench.set_modes(Mode::disabled);
    bench.store(word0, {0x5678});
    const Word outside = bench.fetch(word0);
    bench.enter_load();
    return fmt::format("{:04x} outside, {:04x} in load", outside, bench.fetch(word0));
}

/// Pages 0 and 1 are marked, in case 6 and 7 are other names for them.
std::string missing_pages(TestBench& bench) {
    const auto page = [](std::size_t number) { return Address(number * reg::page_words); };
    bench.enter_load();
    for (const unsigned number : {0U, 1U})
        bench.store(page(number), {0x1234});
    for (const unsigned number : {6U, 7U})
        bench.store(page(number), {0x5678});
    std::string found = "pages 0, 1, 6, 7:";
    for (const unsigned number : {0U, 1U, 6U, 7U})
        found += fmt::format(" {:04x}", bench.fetch(page(number)));
    return found;
}

/// A write counts only if the chip is still busy after it. Of a memory word, the low byte is
/// written, and the high byte stays 0.
std::string write_while_busy(TestBench& bench) {
    const auto once = [&](unsigned index, unsigned value) {
        bench.set_modes(Mode::disabled);
        bench.set_modes(Mode::load);
        bench.write(index, value);
        if ((bench.read(reg::status) & reg::engine_busy) == 0)
            throw Inconclusive("ENGINE_BUSY was over before the bus could write and look");
        bench.await_ready();
        return bench.read(index);
    };
    const unsigned memory = once(reg::memory + 1, 0x34);
    const unsigned pc = once(reg::pcs, 3);
    const unsigned start = once(reg::starts, 5);
    const unsigned enable = once(reg::enable, 0x60);
    return fmt::format("memory = {:02x}, PC = {}, start = {}, ENABLE = {:02x}", memory, pc, start,
                       enable);
}

std::string write_in_standby(TestBench& bench) {
    bench.write(reg::pwms, 9);
    bench.write(reg::pcs, 3);
    const unsigned pc = bench.read(reg::pcs);
    bench.write(reg::enable, 0x20);
    return fmt::format("D1 = {}, PC = {}, ENABLE = {:02x}", bench.level(d1), pc,
                       bench.read(reg::enable));
}

/// The engine stands at word 1, waiting for a trigger that never comes.
std::string pc_outside_hold(TestBench& bench) {
    bench.load({{wait(1), await(engine2), end(), await(engine2)}});
    bench.start({engine1});
    bench.settle();
    const unsigned before = bench.read(reg::pcs);
    bench.write(reg::pcs, 3);
    return fmt::format("PC = {}, then {}", before, bench.read(reg::pcs));
}

std::string start_while_running(TestBench& bench) {
    bench.load({{ld(a, 1), branch(for_ever, 0)}, {ld(a, 2), branch(for_ever, 0)}});
    bench.start({engine1});
    bench.write(reg::starts, reg::page_words);
    bench.settle();
    return variable_a(bench);
}

std::string pwm_burst(TestBench& bench) {
    const std::array<std::uint8_t, 3> levels{1, 2, 3};
    if (bench.registers().max_burst() < levels.size())
        throw Inconclusive("the adapter cannot send a burst");
    bench.registers().write(reg::pwms, levels);
    return fmt::format("D1 = {}, D2 = {}, D3 = {}", bench.level(d1), bench.level(d2),
                       bench.level(d3));
}

} // namespace

Experiments violation_experiments() {
    return {
        {"run-to-load", "a running engine can go straight to load", "modes = 15, word = 1234",
         run_to_load},
        {"memory-outside-load", "outside load, memory reads 0 and drops writes",
         "0000 outside, 1234 in load", memory_outside_load},
        {"missing-pages", "pages 6 and 7 read 0 and drop writes",
         "pages 0, 1, 6, 7: 1234 1234 0000 0000", missing_pages},
        {"write-while-busy", "writes are taken while ENGINE_BUSY is set",
         "memory = 34, PC = 3, start = 5, ENABLE = 60", write_while_busy},
        {"write-in-standby", "PWM, program counters and execution states can be written in standby",
         "D1 = 9, PC = 3, ENABLE = 20", write_in_standby, Power::standby},
        {"pc-outside-hold", "outside hold, a program counter can be read and drops writes",
         "PC = 1, then 1", pc_outside_hold},
        {"start-while-running", "a running engine takes a new start address", "A = 2",
         start_while_running},
        {"pwm-burst", "a burst stays on the first PWM register", "D1 = 3, D2 = 0, D3 = 0",
         pwm_burst},
    };
}

} // namespace lp55::conformance
