// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/driver/engine_registers.hpp"

#include "fakes/driver/engines.hpp"
#include "isa/lp5523_registers.hpp"

#include <cerrno>
#include <vector>

namespace lp55::fakes {

using namespace std::chrono_literals;
namespace reg = lp5523_reg;

unsigned with_fields(unsigned fields, EngineSet engines, unsigned value) {
    for (const Engine engine : all_engines)
        if ((engines & set_of(engine)) != 0)
            fields = (fields & ~(3U << reg::field_shift(engine))) | value
                                                                        << reg::field_shift(engine);
    return fields;
}

EngineSet engines_whose_field_is(unsigned fields, unsigned value) {
    EngineSet engines = 0;
    for (const Engine engine : all_engines)
        if ((fields >> reg::field_shift(engine) & 3) == value)
            engines |= set_of(engine);
    return engines;
}

void wait_while_busy(Registers& registers, Clock& clock) {
    try {
        for (int poll = 0; poll < 10 && (registers.read(reg::status) & reg::engine_busy) != 0;
             ++poll)
            clock.sleep(200us);
    } catch (const Error&) {
        clock.sleep(2ms);
        throw;
    }
}

unsigned EngineRegisters::modes() {
    return modes_ ? *modes_ : registers_.read(reg::modes);
}

void EngineRegisters::write_remembering(unsigned index, unsigned value,
                                        std::optional<unsigned>& remembered) {
    if (remembered == value)
        return;
    remembered.reset();
    registers_.write(index, value);
    remembered = value;
}

EngineSet EngineRegisters::in_mode(Mode mode) {
    return engines_whose_field_is(modes(), static_cast<unsigned>(mode));
}

void EngineRegisters::set_mode(EngineSet engines, Mode mode) {
    const unsigned old = modes();
    const unsigned wanted = with_fields(old, engines, static_cast<unsigned>(mode));
    if (wanted == old)
        return;
    write_remembering(reg::modes, wanted, modes_);
    wait_while_busy(registers_, *clock_);
}

void EngineRegisters::enter_load(EngineSet engines) {
    loading |= engines;
    if (const EngineSet running = engines & in_mode(Mode::run))
        set_mode(running, Mode::disabled);
    set_mode(engines, Mode::load);
}

void EngineRegisters::disable(EngineSet engines) {
    loading &= ~engines;
    to_disable |= engines;
    if (to_disable != 0)
        set_mode(to_disable, Mode::disabled);
    to_disable = 0;
}

void EngineRegisters::set_exec(EngineSet engines, Exec exec) {
    registers_.write(reg::enable, with_fields(registers_.read(reg::enable), engines,
                                              static_cast<unsigned>(exec)));
}

void EngineRegisters::execute_once(Engine engine) {
    set_exec(set_of(engine), Exec::once);
    set_mode(set_of(engine), Mode::run);
    for (int poll = 0; poll < 40; ++poll) {
        clock_->sleep(500us);
        const unsigned fields = registers_.read(reg::enable);
        if ((engines_whose_field_is(fields, static_cast<unsigned>(Exec::hold)) & set_of(engine)) !=
            0)
            return;
    }
    refuse(ETIMEDOUT);
}

void EngineRegisters::write_words(Address address, std::span<const Word> words) {
    const auto index = static_cast<unsigned>(address.index());
    std::vector<std::uint8_t> bytes;
    for (const Word word : words)
        bytes.insert(bytes.end(),
                     {static_cast<std::uint8_t>(word >> 8), static_cast<std::uint8_t>(word)});
    write_remembering(reg::page, index / reg::page_words, page_);
    registers_.write(reg::memory + 2 * (index % reg::page_words), bytes);
}

void EngineRegisters::read_words(Address address, std::span<Word> words) {
    std::vector<std::uint8_t> bytes(2 * words.size());
    const auto index = static_cast<unsigned>(address.index());
    write_remembering(reg::page, index / reg::page_words, page_);
    registers_.read(reg::memory + 2 * (index % reg::page_words), bytes);
    for (std::size_t i = 0; i < words.size(); ++i)
        words[i] = static_cast<Word>(bytes[2 * i] << 8 | bytes[2 * i + 1]);
}

} // namespace lp55::fakes
