// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/engine_control.hpp"

#include "base/error.hpp"
#include "isa/lp5523_registers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

using namespace std::chrono_literals;
namespace reg = lp5523_reg;

constexpr Duration start_up_time = 1ms;
constexpr Duration load_entry_time = 2ms; // Twice the datasheet's.
/// The small chips have no busy bit, and want this long between writes to these registers.
constexpr Duration basic_write_gap = 500us;

template <typename Field>
unsigned pack(const RegisterMap& map, const PerEngine<Field>& fields) {
    unsigned bits = 0;
    for (const Engine engine : all_engines)
        bits |= static_cast<unsigned>(fields[engine]) << map.shift_of(engine);
    return bits;
}

} // namespace

EngineControl::EngineControl(ChipRegisters& registers)
    : registers_(registers), map_(registers.map()) {
    read_state();
}

void EngineControl::read_state() {
    auto bytes = registers_.read(reg::enable, map_.modes + 1);
    // A chip whose auto-increment is off has just given one register several times.
    if (map_.full && bytes.front() != 0 && bytes.front() == bytes.back()) {
        registers_.read_config();
        bytes = registers_.read(reg::enable, map_.modes + 1);
    }
    enabled_ = (bytes.front() & reg::chip_enable) != 0;
    beside_execs_ = map_.execs == reg::enable ? bytes.front() & 0xc0U : 0;
    for (const Engine engine : all_engines) {
        execs_[engine] = static_cast<Exec>(bytes[map_.execs] >> map_.shift_of(engine) & 3);
        modes_[engine] = static_cast<Mode>(bytes[map_.modes] >> map_.shift_of(engine) & 3);
    }
}

Occupation EngineControl::occupation(Engine engine) const {
    const Mode mode = modes_[engine];
    if (!enabled_)
        return Occupation::empty;
    if (mode == Mode::load)
        return Occupation::loading;
    if (mode == Mode::disabled || (mode == direct_mode && !map_.full))
        return execs_[engine] == Exec::run ? Occupation::stopped : Occupation::empty;
    return mode == Mode::run && execs_[engine] != Exec::hold ? Occupation::running
                                                             : Occupation::held;
}

Engines EngineControl::that_are(std::initializer_list<Occupation> occupations) const {
    Engines found;
    for (const Engine engine : all_engines)
        if (std::ranges::count(occupations, occupation(engine)) > 0)
            found.insert(engine);
    return found;
}

bool EngineControl::start_up(const PerLed<Current>& currents) {
    if (enabled_) {
        // Whoever enabled the chip may have left it with neither a clock nor a pump.
        if (active().empty() && (registers_.read_config() & ~reg::auto_increment) == 0)
            registers_.write_config(map_.working_config);
        return false;
    }

    // CHIP_EN comes last: no LED ever gets the reset current, and a start-up that was cut short is
    // made again whole.
    registers_.write_config(map_.working_config);
    const auto outputs = registers_.outputs().leds();
    RegisterWrites writes;
    for (const Led led : outputs)
        writes.emplace_back(map_.current[led], currents[led].tenths_ma);
    registers_.write(writes);
    // No chip says what it is, and on the wrong one these would not have been the currents.
    for (const Led led : {outputs.front(), outputs.back()})
        if (const unsigned found = registers_.read(map_.current[led]);
            found != currents[led].tenths_ma)
            throw Error(fmt::format("the chip at {} is no {}: register {:#04x} reads {:#04x} "
                                    "instead of {:#04x}; name it with --chip",
                                    registers_.name(), registers_.chip().title, map_.current[led],
                                    found, currents[led].tenths_ma),
                        ENODEV);
    if (packed_modes() != 0) {
        modes_ = {};
        write_modes();
    }
    const bool has_stale_execs = map_.execs != reg::enable && packed_execs() != 0;
    registers_.write(reg::enable, reg::chip_enable);
    registers_.clock().sleep(start_up_time);
    enabled_ = true;
    beside_execs_ = map_.execs == reg::enable ? reg::chip_enable : 0;
    execs_ = {};
    if (has_stale_execs)
        commit();
    return true;
}

void EngineControl::enter_load(const Engines& engines) {
    for (const Mode mode : {Mode::disabled, Mode::load}) {
        const auto before = modes_;
        for (const Engine engine : engines)
            if (modes_[engine] != Mode::load)
                modes_[engine] = mode;
        if (modes_ != before)
            write_modes();
    }
    // The busy bit is not polled, since reading it would clear the engines' interrupts.
    registers_.clock().sleep(load_entry_time);
    // An engine may have reached its end since we looked, and must not be started again.
    if (!active().empty())
        read_state();
}

void EngineControl::set(Engine engine, Mode mode, Exec exec) {
    modes_[engine] = mode;
    execs_[engine] = exec;
}

void EngineControl::commit() {
    registers_.write({{map_.execs, beside_execs_ | packed_execs()}, {map_.modes, packed_modes()}});
    if (!map_.full)
        registers_.clock().sleep(basic_write_gap);
}

void EngineControl::write_modes() {
    registers_.write(map_.modes, packed_modes());
    if (!map_.full)
        registers_.clock().sleep(basic_write_gap);
}

unsigned EngineControl::packed_execs() const {
    return pack(map_, execs_);
}

unsigned EngineControl::packed_modes() const {
    return pack(map_, modes_);
}

} // namespace lp55
