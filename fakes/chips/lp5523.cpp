// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/lp5523.hpp"

#include "board/board.hpp"
#include "isa/lp5523_registers.hpp"

#include <algorithm>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;
namespace reg = lp5523_reg;

constexpr Time startup_time = 500us;
constexpr unsigned pumped_outputs = 6;

/// Which LED or engine a register is for, if it is in the bank that begins at `first`.
template <typename Key>
std::optional<Key> in_bank(unsigned index, unsigned first) {
    if (index < first || index >= first + Key::count)
        return std::nullopt;
    return Key::from_index(index - first);
}

bool is_memory(unsigned index) {
    return index >= reg::memory && index < reg::memory + 2 * reg::page_words;
}

/// The bits of a register that hold what is written.
unsigned plain_bits(unsigned index) {
    if (index == reg::ratiometric || index == reg::output_on)
        return 0x01;
    if (index == reg::gpo)
        return 0x07;
    if (index == reg::status)
        return reg::mask_busy;
    if (index == reg::gain_change)
        return 0xfc;
    const bool whole = index == reg::ratiometric + 1 || index == reg::output_on + 1 ||
                       index == reg::misc || index == reg::variable_d ||
                       in_bank<Led>(index, reg::controls) || in_bank<Led>(index, reg::currents) ||
                       in_bank<Engine>(index, reg::faders);
    return whole ? 0xff : 0;
}

unsigned scale(unsigned level, unsigned factor) {
    return level * factor / 255;
}

} // namespace

Lp5523::Lp5523(const Chip& chip) : FakeChip(chip) {
    reset();
}

void Lp5523::reset() {
    reset_engines();
    plain_ = {};
    plain_[reg::output_on] = 0x01;
    plain_[reg::output_on + 1] = 0xff;
    plain_[reg::misc] = reg::auto_increment;
    plain_[reg::status] = reg::mask_busy;
    for (const Led led : all_leds)
        plain_[reg::currents + led.index()] = reset_current.tenths_ma;
    for (const Engine engine : all_engines)
        engines().set_start(engine, Address(std::size_t{8} * engine.index()));
    sensors_ = {};
    busy_until_ = started_at_ = now();
    was_busy_ = busy_interrupt_ = false;
    high_byte_.reset();
}

bool Lp5523::is_enabled() const {
    return plain_[reg::enable] != 0;
}

bool Lp5523::is_started() const {
    return is_enabled() && now() >= started_at_;
}

bool Lp5523::engines_have_clock() const {
    const bool may_be_internal =
        (plain_[reg::misc] & (reg::internal_clock | reg::detect_clock)) != 0;
    return is_enabled() && (may_be_internal || environment.external_clock);
}

Time Lp5523::time_to_settle() const {
    Time longest =
        std::max({started_at_ - now(), busy_until_ - now(), sensors_.time_to_settle(now())});
    for (const auto& engine : machine().state().engines)
        if (engine.mode == Mode::run && (engine.exec == Exec::step || engine.exec == Exec::once))
            longest = std::max<Time>(longest, machine().now() + Ticks{1} - now());
    return longest;
}

void Lp5523::time_passed() {
    LedMask lit;
    const Levels levels = light();
    for (const Led led : all_leds)
        if (levels[led] != 0 && plain_[reg::currents + led.index()] != 0)
            lit |= LedMask(led);
    sensors_.update(now(), environment, lit);
    engines().set_variable_d((plain_[reg::misc] & reg::d_from_adc) != 0
                                 ? sensors_.read(reg::led_test_adc)
                                 : plain_[reg::variable_d]);

    const bool busy = now() < std::max(started_at_, busy_until_);
    busy_interrupt_ |= was_busy_ && !busy && (plain_[reg::status] & reg::mask_busy) == 0;
    was_busy_ = busy;
}

void Lp5523::fader_reset(Engine engine) {
    plain_[reg::faders + engine.index()] = 0;
}

unsigned Lp5523::next_index(unsigned index) {
    if (in_bank<Led>(index, reg::pwms)) {
        violate(Rule::burst_over_pwm, index);
        return index;
    }
    return (plain_[reg::misc] & reg::auto_increment) != 0 ? (index + 1) & 0xff : index;
}

void Lp5523::check_access(unsigned index) {
    const auto pc_of = in_bank<Engine>(index, reg::pcs);
    if (!is_started() && (pc_of || in_bank<Led>(index, reg::pwms)))
        violate(Rule::access_in_standby, index);
    if (now() < busy_until_ &&
        (pc_of || index == reg::enable || is_memory(index) || in_bank<Engine>(index, reg::starts)))
        violate(Rule::access_while_busy, index);
    if (pc_of && machine().engine(*pc_of).exec != Exec::hold)
        violate(Rule::pc_outside_hold, index);
}

std::optional<Address> Lp5523::open_word(unsigned index) {
    const Address address(plain_[reg::page] * reg::page_words + (index - reg::memory) / 2);
    if (!machine().frozen())
        violate(Rule::memory_outside_load, index);
    else if (address.index() >= machine().chip().memory_words)
        violate(Rule::no_such_page, index);
    else
        return address;
    return std::nullopt;
}

std::uint8_t Lp5523::read_register(unsigned index) {
    check_access(index);
    return static_cast<std::uint8_t>(read_value(index));
}

unsigned Lp5523::read_value(unsigned index) {
    if (index == reg::enable || index == reg::modes) {
        unsigned value = plain_[index];
        for (const Engine engine : all_engines) {
            const auto& state = machine().engine(engine);
            const auto field = index == reg::enable ? static_cast<unsigned>(state.exec)
                                                    : static_cast<unsigned>(state.mode);
            value |= field << reg::field_shift(engine);
        }
        return value;
    }
    if (index == reg::status)
        return read_status();
    if (Lp5523Sensors::has_register(index))
        return sensors_.read(index);
    if (const auto led = in_bank<Led>(index, reg::pwms))
        return is_ratiometric(*led) ? plain_[index] : machine().levels()[*led];
    if (const auto engine = in_bank<Engine>(index, reg::pcs))
        return machine().engine(*engine).pc;
    if (const auto engine = in_bank<Engine>(index, reg::variables_a))
        return machine().engine(*engine).a;
    if (const auto engine = in_bank<Engine>(index, reg::starts))
        return static_cast<unsigned>(machine().engine(*engine).start.index());

    const unsigned byte_shift = index % 2 == 0 ? 8 : 0;
    if (const auto engine = in_bank<Engine>(index / 2, reg::mappings / 2))
        return unsigned{machine().engine(*engine).mapping.bits()} >> byte_shift;
    if (!is_memory(index))
        return plain_[index];
    const auto address = open_word(index);
    return address ? unsigned{machine().word_at(*address)} >> byte_shift : 0;
}

unsigned Lp5523::read_status() {
    unsigned value = plain_[reg::status];
    value |= sensors_.led_test_done() ? reg::led_test_done : 0;
    value |= is_started() ? 0 : reg::startup_busy;
    value |= now() < busy_until_ ? reg::engine_busy : 0;
    if (environment.external_clock && (plain_[reg::misc] & reg::detect_clock) != 0)
        value |= reg::external_clock_seen;
    for (const Engine engine : all_engines)
        value |= machine().engine(engine).interrupt ? reg::interrupt_bit(engine) : 0;

    engines().clear_interrupts();
    sensors_.clear_led_test_done();
    busy_interrupt_ = false;
    return value;
}

bool Lp5523::write_register(unsigned index, std::uint8_t value) {
    if (index == reg::reset && value == reg::reset_key) {
        reset();
        return false;
    }
    check_access(index);

    const auto address = static_cast<std::uint8_t>(is_lp5569() ? value : value & 0x7f);
    if (index == reg::page) {
        plain_[index] = value & (is_lp5569() ? 0x0f : 0x07);
    } else if (index == reg::enable) {
        write_enable(value);
    } else if (index == reg::modes) {
        write_modes(value);
    } else if (is_memory(index)) {
        write_memory(index, value);
    } else if (Lp5523Sensors::has_register(index)) {
        sensors_.write(index, value, now());
    } else if (const auto led = in_bank<Led>(index, reg::pwms)) {
        write_pwm(*led, value);
    } else if (const auto stepped = in_bank<Engine>(index, reg::pcs)) {
        if (machine().engine(*stepped).exec == Exec::hold)
            engines().set_pc(*stepped, address);
    } else if (const auto moved = in_bank<Engine>(index, reg::starts)) {
        if (machine().engine(*moved).mode == Mode::run)
            violate(Rule::start_while_running, index);
        engines().set_start(*moved, Address(address));
    } else {
        plain_[index] = static_cast<std::uint8_t>(value & plain_bits(index));
    }
    time_passed();
    return true;
}

void Lp5523::write_enable(std::uint8_t value) {
    if (!is_started() && (value & 0x3f) != 0)
        violate(Rule::access_in_standby, reg::enable);
    if (!is_enabled() && (value & reg::chip_enable) != 0)
        started_at_ = now() + startup_time;
    plain_[reg::enable] = value & reg::chip_enable;
    for (const Engine engine : all_engines)
        engines().set_exec(engine, static_cast<Exec>(value >> reg::field_shift(engine) & 3));
}

void Lp5523::write_modes(std::uint8_t value) {
    for (const Engine engine : all_engines) {
        const Mode old = machine().engine(engine).mode;
        const auto mode = static_cast<Mode>(value >> reg::field_shift(engine) & 3);
        if (mode == Mode::load && old != Mode::load) {
            busy_until_ = now() + busy_time;
            if (old != Mode::disabled)
                violate(Rule::run_to_load, reg::modes);
        }
        engines().set_mode(engine, mode);
    }
}

void Lp5523::write_pwm(Led led, Level level) {
    const bool mapped = machine().mapped().contains(led);
    if (!mapped || is_ratiometric(led))
        plain_[reg::pwms + led.index()] = level;
    if (!mapped)
        engines().set_level(led, level);
}

/// A word is committed by its low byte.
void Lp5523::write_memory(unsigned index, std::uint8_t value) {
    const auto address = open_word(index);
    if (!address)
        return;
    if (index % 2 == 0) {
        high_byte_ = {*address, value};
        return;
    }
    const bool has_high = high_byte_ && high_byte_->first == *address;
    const unsigned high =
        has_high ? high_byte_->second : unsigned{machine().word_at(*address)} >> 8;
    store(*address, static_cast<Word>(high << 8 | value));
    high_byte_.reset();
}

bool Lp5523::is_ratiometric(Led led) const {
    return LedMask::from_bits(plain_[reg::ratiometric] * 256U + plain_[reg::ratiometric + 1])
        .contains(led);
}

Levels Lp5523::light() const {
    const LedMask mapped = machine().mapped();
    const LedMask on =
        mapped | LedMask::from_bits(plain_[reg::output_on] * 256U + plain_[reg::output_on + 1]);
    // The LP5569's outputs are sinks.
    const bool pumping = is_lp5569() || (plain_[reg::misc] & reg::pump_mode) != 0;

    Levels levels;
    for (const Led led : all_leds) {
        if (!is_enabled() || !on.contains(led) || (led.index() < pumped_outputs && !pumping))
            continue;
        unsigned level = machine().levels()[led];
        if (is_ratiometric(led))
            level = scale(plain_[reg::pwms + led.index()], mapped.contains(led) ? level : 255);
        if (const unsigned fader =
                unsigned{plain_[reg::controls + led.index()]} >> reg::fader_shift)
            level = scale(level, plain_[reg::faders + fader - 1]);
        levels[led] = static_cast<Level>(level);
    }
    return levels;
}

Current Lp5523::current(Led led) const {
    return {plain_[reg::currents + led.index()]};
}

Dimming Lp5523::dimming(Led led) const {
    return (plain_[reg::controls + led.index()] & reg::log_enable) != 0 ? Dimming::logarithmic
                                                                        : Dimming::linear;
}

double Lp5523::duty(Led led) const {
    const unsigned control = plain_[reg::controls + led.index()];
    const double set = FakeChip::duty(led);
    if ((control & reg::temperature_slope) == 0)
        return set;
    const double slope = (control & 0x0f) * ((control & 0x10) != 0 ? -0.001 : 0.001);
    return std::clamp(set * (1 - (25 - sensors_.compensation_celsius()) * slope) / 2, 0.0, 1.0);
}

bool Lp5523::int_pin_is_low() const {
    if ((plain_[reg::gpo] & reg::int_is_output) != 0)
        return (plain_[reg::gpo] & reg::int_level) == 0;
    return busy_interrupt_ || sensors_.interrupts() ||
           std::ranges::any_of(machine().state().engines, &EngineState::interrupt);
}

bool Lp5523::gpo_pin_is_high() const {
    if (!machine().chip().has_gpo)
        return false;
    if (std::ranges::any_of(machine().state().engines, &EngineState::maps_gpo))
        return machine().state().gpo >= 128;
    return (plain_[reg::gpo] & reg::gpo_level) != 0;
}

} // namespace lp55::fakes
