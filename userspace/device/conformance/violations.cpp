// SPDX-License-Identifier: GPL-2.0-only
// What the chip does when the host does what the datasheet forbids.
#include "device/conformance/experiment.hpp"
#include "device/conformance/words.hpp"

#include <fmt/core.h>

namespace lp55::conformance {
namespace {

using namespace words;

constexpr Address word0{0};

std::string run_to_load(Lab& lab) {
    lab.load({{branch(for_ever, 0)}});
    lab.start({engine1});
    lab.set_modes(Mode::load);
    lab.await_ready();
    lab.store(word0, {0x1234});
    return fmt::format("modes = {:02x}, word = {:04x}", lab.read(reg::modes), lab.fetch(word0));
}

std::string memory_outside_load(Lab& lab) {
    lab.enter_load();
    lab.store(word0, {0x1234});
    lab.set_modes(Mode::disabled);
    lab.store(word0, {0x5678});
    const Word outside = lab.fetch(word0);
    lab.enter_load();
    return fmt::format("{:04x} outside, {:04x} in load", outside, lab.fetch(word0));
}

/// Pages 0 and 1 are marked, in case 6 and 7 are other names for them.
std::string missing_pages(Lab& lab) {
    const auto page = [](std::size_t number) { return Address(number * reg::page_words); };
    lab.enter_load();
    for (const unsigned number : {0U, 1U})
        lab.store(page(number), {0x1234});
    for (const unsigned number : {6U, 7U})
        lab.store(page(number), {0x5678});
    std::string found = "pages 0, 1, 6, 7:";
    for (const unsigned number : {0U, 1U, 6U, 7U})
        found += fmt::format(" {:04x}", lab.fetch(page(number)));
    return found;
}

/// A write counts only if the chip is still busy after it. Of a memory word, the low byte is
/// written, and the high byte stays 0.
std::string write_while_busy(Lab& lab) {
    const auto once = [&](unsigned index, unsigned value) {
        lab.set_modes(Mode::disabled);
        lab.set_modes(Mode::load);
        lab.write(index, value);
        if ((lab.read(reg::status) & reg::engine_busy) == 0)
            throw Inconclusive("ENGINE_BUSY was over before the bus could write and look");
        lab.await_ready();
        return lab.read(index);
    };
    const unsigned memory = once(reg::memory + 1, 0x34);
    const unsigned pc = once(reg::pcs, 3);
    const unsigned start = once(reg::starts, 5);
    const unsigned enable = once(reg::enable, 0x60);
    return fmt::format("memory = {:02x}, PC = {}, start = {}, ENABLE = {:02x}", memory, pc, start,
                       enable);
}

std::string write_in_standby(Lab& lab) {
    lab.write(reg::pwms, 9);
    lab.write(reg::pcs, 3);
    const unsigned pc = lab.read(reg::pcs);
    lab.write(reg::enable, 0x20);
    return fmt::format("D1 = {}, PC = {}, ENABLE = {:02x}", lab.level(d1), pc,
                       lab.read(reg::enable));
}

/// The engine stands at word 1, waiting for a trigger that never comes.
std::string pc_outside_hold(Lab& lab) {
    lab.load({{wait(1), await(engine2), end(), await(engine2)}});
    lab.start({engine1});
    lab.settle();
    const unsigned before = lab.read(reg::pcs);
    lab.write(reg::pcs, 3);
    return fmt::format("PC = {}, then {}", before, lab.read(reg::pcs));
}

std::string start_while_running(Lab& lab) {
    lab.load({{ld(a, 1), branch(for_ever, 0)}, {ld(a, 2), branch(for_ever, 0)}});
    lab.start({engine1});
    lab.write(reg::starts, reg::page_words);
    lab.settle();
    return variable_a(lab);
}

std::string pwm_burst(Lab& lab) {
    const std::array<std::uint8_t, 3> levels{1, 2, 3};
    if (lab.registers().longest_burst() < levels.size())
        throw Inconclusive("the adapter cannot send a burst");
    lab.registers().write(reg::pwms, levels);
    return fmt::format("D1 = {}, D2 = {}, D3 = {}", lab.level(d1), lab.level(d2), lab.level(d3));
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
