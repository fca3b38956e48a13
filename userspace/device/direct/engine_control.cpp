// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/engine_control.hpp"

#include "base/problem.hpp"
#include "isa/lp5523_registers.hpp"

#include <fmt/format.h>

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

/// The LOG_EN bit, in register 0 of an LP5521 or LP5562.
constexpr unsigned log_enable = 0x80;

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

std::vector<std::uint8_t> EngineControl::read_state_registers() {
    auto bytes = registers_.read(reg::enable, map_.modes + 1);
    // A chip whose auto-increment is off has just given one register several times.
    if (map_.full && bytes.front() != 0 && bytes.front() == bytes.back()) {
        registers_.read_config();
        bytes = registers_.read(reg::enable, map_.modes + 1);
    }
    return bytes;
}

/// A chip that seems to be enabled keeps its currents, so that must not rest on garbage. Some
/// adapters report a block read as done without doing it, and a stuck bus gives one value for all.
void EngineControl::confirm(std::vector<std::uint8_t>& state) {
    // An engine that ends changes the register, so one difference proves nothing.
    constexpr int attempts = 3;
    for (int attempt = 0; attempt < attempts; ++attempt) {
        const bool is_stuck = std::ranges::count(state, state.front()) == std::ssize(state) &&
                              state.front() != 0 && registers_.read(map_.config) == state.front();
        if (!is_stuck && registers_.read(reg::enable) == state.front()) {
            registers_.are_reads_confirmed = true;
            return;
        }
        state = read_state_registers();
    }
    throw Error(
        {Diag::unreliable_bus,
         fmt::format(
             "the registers of the {} at {} read back inconsistent values, so nothing was written",
             registers_.chip().title, registers_.name()),
         "check the wiring, the pull-ups and the adapter's driver"},
        EIO);
}

void EngineControl::read_state() {
    auto bytes = read_state_registers();
    if ((bytes.front() & reg::chip_enable) != 0 && !registers_.are_reads_confirmed)
        confirm(bytes);
    enabled_ = (bytes.front() & reg::chip_enable) != 0;
    beside_execs_ = map_.execs == reg::enable ? bytes.front() & 0xc0U : 0;
    for (const Engine engine : all_engines) {
        execs_[engine] = static_cast<Exec>(bytes[map_.execs] >> map_.shift_of(engine) & 3);
        modes_[engine] = static_cast<Mode>(bytes[map_.modes] >> map_.shift_of(engine) & 3);
    }
}

EngineActivity EngineControl::activity(Engine engine) const {
    const Mode mode = modes_[engine];
    if (!enabled_)
        return EngineActivity::empty;
    if (mode == Mode::load)
        return EngineActivity::loading;
    if (mode == Mode::disabled || (mode == direct_mode && !map_.full))
        return execs_[engine] == Exec::run ? EngineActivity::stopped : EngineActivity::empty;
    return mode == Mode::run && execs_[engine] != Exec::hold ? EngineActivity::running
                                                             : EngineActivity::held;
}

Engines EngineControl::engines_in(std::initializer_list<EngineActivity> activities) const {
    Engines found;
    for (const Engine engine : all_engines)
        if (std::ranges::count(activities, activity(engine)) > 0)
            found.insert(engine);
    return found;
}

Dimming EngineControl::dimming() const {
    return (beside_execs_ & log_enable) != 0 ? Dimming::logarithmic : Dimming::linear;
}

void EngineControl::set_dimming(std::optional<Dimming> wanted) {
    if (map_.full || wanted.value_or(dimming()) == dimming())
        return;
    beside_execs_ ^= log_enable;
    commit();
}

bool EngineControl::start_up(const PerLed<Current>& currents, std::optional<Dimming> dimming) {
    if (enabled_) {
        // Whoever enabled the chip may have left it with neither a clock nor a pump.
        if (active().empty() && (registers_.read_config() & ~reg::auto_increment) == 0)
            registers_.write_config(map_.working_config);
        set_dimming(dimming);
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
            throw Error({Diag::wrong_chip,
                         fmt::format("the chip at {} is not an {}: register {:#04x} reads {:#04x} "
                                     "instead of {:#04x}",
                                     registers_.name(), registers_.chip().title, map_.current[led],
                                     found, currents[led].tenths_ma),
                         "specify the correct chip"},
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
    set_dimming(dimming);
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
