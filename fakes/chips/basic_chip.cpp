// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/basic_chip.hpp"

#include "board/board.hpp"
#include "isa/lp5523_registers.hpp"

#include <algorithm>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;
// These are as on the LP5523.
using lp5523_reg::chip_enable;
using lp5523_reg::enable;
using lp5523_reg::field_shift;
using lp5523_reg::modes;

constexpr unsigned pwms = 0x02;
constexpr unsigned currents = 0x05;
constexpr unsigned pcs = 0x09;
constexpr unsigned status = 0x0c;
constexpr unsigned reset_register = 0x0d;
constexpr unsigned white_pwm = 0x0e;
constexpr unsigned white_current = 0x0f;
constexpr unsigned memory = 0x10;
constexpr unsigned led_map = 0x70;

constexpr unsigned log_enable = 0x80;

/// The value that means halt on the LP5523 hands the output to its PWM register here.
constexpr Mode direct = Mode::halt;

bool is_program_register(unsigned index) {
    return index >= memory && index < led_map;
}

} // namespace

BasicChip::BasicChip(const Chip& chip) : FakeChip(chip) {
    reset();
}

void BasicChip::reset() {
    reset_engines();
    plain_ = {};
    std::fill_n(plain_.begin() + currents, Engine::count, reset_current.tenths_ma);
    if (is_lp5562()) {
        plain_[white_current] = reset_current.tenths_ma;
        plain_[led_map] = 0x39;
    }
    enable_free_from_ = modes_free_from_ = now();
}

bool BasicChip::engines_have_clock() const {
    return (plain_[enable] & chip_enable) != 0;
}

Time BasicChip::time_to_settle() const {
    return std::max({enable_free_from_, modes_free_from_, now()}) - now();
}

std::uint8_t BasicChip::read_register(unsigned index) {
    unsigned value = plain_[index];
    for (const Engine engine : all_engines) {
        const auto& state = machine().engine(engine);
        if (index == enable)
            value |= static_cast<unsigned>(state.exec) << field_shift(engine);
        else if (index == modes)
            value |= static_cast<unsigned>(state.mode) << field_shift(engine);
        else if (index == pcs + engine.index())
            value = state.pc;
        else if (index == status && state.interrupt)
            value |= lp5523_reg::interrupt_bit(engine);
    }
    if (index == status)
        engines().clear_interrupts();
    if (is_program_register(index))
        value =
            unsigned{machine().word_at(Address((index - memory) / 2))} >> (index % 2 == 0 ? 8 : 0);
    return static_cast<std::uint8_t>(value);
}

/// There is no busy bit. Writes to these registers must be spaced out instead.
void BasicChip::pace(unsigned index, Time& free_from, Time gap) {
    if (now() < free_from)
        violate(Rule::access_while_busy, index);
    free_from = now() + gap;
}

bool BasicChip::write_register(unsigned index, std::uint8_t value) {
    if (index == reset_register && value == lp5523_reg::reset_key) {
        reset();
        return false;
    }
    if (index == enable) {
        pace(index, enable_free_from_, 488us);
        plain_[enable] = value & (log_enable | chip_enable);
        for (const Engine engine : all_engines)
            engines().set_exec(engine, static_cast<Exec>(value >> field_shift(engine) & 3));
    } else if (index == modes) {
        pace(index, modes_free_from_, 153us);
        write_modes(value);
    } else if (is_program_register(index)) {
        write_memory(index, value);
    } else if (index >= pcs && index < status) {
        engines().set_pc(Engine::from_index(index - pcs), value & 0x0f);
    } else if (index != status && index != reset_register) {
        plain_[index] = value;
    }
    return true;
}

void BasicChip::write_modes(std::uint8_t value) {
    for (const Engine engine : all_engines) {
        const Mode old = machine().engine(engine).mode;
        const auto mode = static_cast<Mode>(value >> field_shift(engine) & 3);
        if (old == Mode::run && (mode == Mode::load || mode == direct))
            violate(Rule::run_to_load, modes);
        if (mode == direct && old != direct)
            engines().set_mode(engine, Mode::disabled);
        engines().set_mode(engine, mode);
    }
}

void BasicChip::write_memory(unsigned index, std::uint8_t value) {
    const Address address((index - memory) / 2);
    if (machine().engine(Engine::from_index(address.index() / machine().chip().slot_words)).mode !=
        Mode::load) {
        violate(Rule::memory_outside_load, index);
        return;
    }
    const unsigned old = machine().word_at(address);
    store(address, static_cast<Word>(index % 2 == 0 ? unsigned{value} << 8 | (old & 0xff)
                                                    : (old & 0xff00) | value));
}

/// Engine number 0 stands for none.
Level BasicChip::output(unsigned pwm_register, unsigned engine_number) const {
    if (engine_number == 0 || machine().engine(Engine::from_number(engine_number)).mode == direct)
        return plain_[pwm_register];
    return machine().levels()[Led::from_number(engine_number)];
}

Levels BasicChip::light() const {
    Levels levels;
    if (!engines_have_clock())
        return levels;
    const auto source = [&](unsigned shift) { return unsigned{plain_[led_map]} >> shift & 3; };
    if (is_lp5562())
        levels.values = {output(pwms + 2, source(4)), output(pwms + 1, source(2)),
                         output(pwms, source(0)), output(white_pwm, source(6))};
    else
        levels.values = {output(pwms, 1), output(pwms + 1, 2), output(pwms + 2, 3)};
    return levels;
}

Current BasicChip::current(Led led) const {
    if (led.index() >= machine().chip().output_count())
        return {};
    if (led.index() == Engine::count)
        return {plain_[white_current]};
    // The LP5562's registers go from blue to red.
    return {plain_[currents + (is_lp5562() ? 2U - led.index() : led.index())]};
}

Dimming BasicChip::dimming(Led /*led*/) const {
    return (plain_[enable] & log_enable) != 0 ? Dimming::logarithmic : Dimming::linear;
}

} // namespace lp55::fakes
