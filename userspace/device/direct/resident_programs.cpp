// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/resident_programs.hpp"

#include "program/flow.hpp"

namespace lp55 {
namespace {

/// No register shows an engine's table. We put an LED row just before its program, and Linux puts
/// it at a fixed address; the likelier comes first.
std::vector<Address> possible_rows(const Image& memory, Engine engine, Address start) {
    const Chip& chip = *memory.chip;
    std::vector<Address> rows;
    if (start != Address() && could_be_row(memory.at(Address(start.index() - 1))))
        rows.emplace_back(start.index() - 1);
    if (start == chip.stock_start(engine) && chip.stock_row(engine).index() < chip.table_words()) {
        const bool ours_is_empty = !rows.empty() && memory.at(rows.front()) == 0;
        rows.insert(ours_is_empty ? rows.begin() : rows.end(), chip.stock_row(engine));
    }
    return rows;
}

ResidentProgram examine(const Image& memory, Engine engine, Address start) {
    Flow flow = follow(memory, start);
    ResidentProgram resident{start, std::nullopt, std::move(flow.code), flow.own_leds};
    resident.words.insert(flow.rows.begin(), flow.rows.end());
    const auto rows = possible_rows(memory, engine, start);
    if (rows.empty() || (!flow.inherits_table && flow.rows != std::set{rows.front()}))
        return resident;
    resident.row = rows.front();
    resident.words.insert(rows.begin(), rows.end());
    resident.leds |= LedMask::from_bits(memory.at(rows.front()));
    return resident;
}

} // namespace

std::set<Address> ResidentPrograms::words_of(const Engines& engines) const {
    std::set<Address> words;
    for (const Engine engine : engines)
        if (const auto& program = programs[engine])
            words.insert(program->words.begin(), program->words.end());
    return words;
}

LedMask ResidentPrograms::leds_of(const Engines& engines) const {
    LedMask leds;
    for (const Engine engine : engines)
        if (const auto& program = programs[engine])
            leds |= program->leds;
    return leds;
}

ResidentPrograms read_resident_programs(ChipRegisters& registers, const Engines& engines) {
    const Chip& chip = registers.chip();
    std::set<Address> addresses;
    for (Address address; address.index() < chip.memory_words; ++address)
        if (!chip.is_basic() ||
            engines.contains(Engine::from_index(address.index() / chip.slot_words)))
            addresses.insert(address);

    ResidentPrograms residents;
    residents.memory.name = registers.name();
    residents.memory.chip = &chip;
    residents.memory.words = registers.read_words(addresses);
    const auto starts = registers.read_starts();
    for (const Engine engine : engines) {
        residents.memory.starts[engine] = starts[engine];
        residents.programs[engine] = examine(residents.memory, engine, starts[engine]);
    }
    return residents;
}

} // namespace lp55
