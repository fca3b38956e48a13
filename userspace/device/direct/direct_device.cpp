// SPDX-License-Identifier: GPL-2.0-only
#include "device/direct/direct_device.hpp"

#include "base/problem.hpp"
#include "device/direct/currents.hpp"
#include "device/direct/resident_programs.hpp"
#include "device/direct/sensors.hpp"
#include "device/engine_names.hpp"
#include "isa/lp5523_registers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

using namespace std::chrono_literals;
using enum EngineActivity;

void require_program(const EngineControl& control, Engine engine) {
    if (control.engines_in({empty, loading}).contains(engine))
        throw Error({Diag::no_program, fmt::format("engine{} has no program", engine.number()),
                     "load one first"},
                    ENOEXEC);
}

/// Does `work` with `engines` in load. Then, unless `finish` is there to take them out of it, and
/// always after an error, each gets the mode that it had.
void in_load(EngineControl& control, const Engines& engines, const std::function<void()>& work,
             const std::function<void()>& finish = nullptr) {
    const EngineControl before = control;
    const std::function<void()> put_back = [&] {
        for (const Engine engine : engines)
            control.set(engine, before.mode(engine), before.exec(engine));
        control.commit();
    };
    try {
        control.enter_load(engines);
        work();
        (finish ? finish : put_back)();
    } catch (const Error&) {
        put_back();
        throw;
    }
}

} // namespace

DirectDevice::DirectDevice(std::shared_ptr<I2cBus> bus, const BusAddress& where, const Chip& chip,
                           Board board, Clock& clock, const DirectOptions& options)
    : bus_(std::move(bus)), where_(where), board_(std::move(board)), options_(options),
      registers_(*bus_, where.address, chip, clock, where.name()) {}

void DirectDevice::with_engines(const std::function<void(EngineControl&)>& work) {
    bus_->exclusively([&] {
        EngineControl control(registers_);
        work(control);
    });
}

void DirectDevice::prepare_to_light(EngineControl& control, LedMask leds) {
    if (control.start_up(starting_currents(board_, std::nullopt, options_.currents.users_limit),
                         options_.dimming))
        safe_leds_ = LedMask::all();
    make_currents_safe(registers_, board_, leds.without(safe_leds_), options_.currents);
    safe_leds_ |= leds;
}

void DirectDevice::with_started_chip(LedMask to_light,
                                     const std::function<void(EngineControl&)>& work) {
    with_engines([&](EngineControl& control) {
        prepare_to_light(control, to_light);
        work(control);
    });
}

void DirectDevice::replace_board(Board board) {
    board_ = std::move(board);
    safe_leds_ = {};
}

const RegisterMap::Full& DirectDevice::full_chip(const char* with_what) const {
    if (!registers_.map().full)
        throw Unsupported(
            {Diag::not_on_this_chip, fmt::format("the {} has no {}", chip().title, with_what)});
    return *registers_.map().full;
}

void DirectDevice::check_output(Led led) const {
    if (!registers_.outputs().contains(led))
        throw Error({Diag::no_such_output,
                     fmt::format("the {} has no output D{}", chip().title, led.number())},
                    EINVAL);
}

LoadReport DirectDevice::load(const ProgramSet& programs, const LoadOptions& options) {
    LoadReport report;
    bus_->exclusively(
        [&] { report = load_directly(registers_, board_, programs, options, options_); });
    return report;
}

void DirectDevice::run(const std::vector<Engine>& engines) {
    with_engines([&](EngineControl& control) {
        Engines starting;
        for (const Engine engine : engines) {
            require_program(control, engine);
            if (control.activity(engine) == stopped)
                starting.insert(engine);
        }
        if (engines.empty())
            return;
        prepare_to_light(control, LedMask::all());
        const Engines left_alone = control.engines_in({running});
        const auto start = [&] {
            for (const Engine engine : engines)
                if (!left_alone.contains(engine))
                    control.set(engine, Mode::run, Exec::run);
            control.commit();
        };
        // Only load is promised to zero the program counter.
        if (starting.empty())
            start();
        else
            in_load(
                control, starting, [] {}, start);
    });
}

void DirectDevice::stop(const std::vector<Engine>& engines) {
    with_engines([&](EngineControl& control) {
        if (!control.is_enabled())
            return;
        const Engines were_active = control.active();
        Engines stopping;
        for (const Engine engine : engines) {
            if (control.activity(engine) == loading)
                control.set(engine, Mode::disabled, Exec::hold);
            if (were_active.contains(engine)) {
                control.set(engine, Mode::disabled, Exec::run);
                stopping.insert(engine);
            }
        }
        control.commit();
        if (stopping.empty() || chip().is_basic())
            return;
        in_load(control, stopping, [&] {
            const ResidentPrograms residents = read_resident_programs(registers_, were_active);
            const LedMask in_use = residents.leds_of(control.active());
            for (const Led led : residents.leds_of(stopping).without(in_use).leds())
                registers_.write(registers_.map().pwm[led], 0);
        });
    });
}

DeviceStatus DirectDevice::status() {
    return read_status(false);
}

DeviceStatus DirectDevice::observe() {
    return read_status(true);
}

DeviceStatus DirectDevice::read_status(bool with_moving_pcs) {
    DeviceStatus status;
    bus_->exclusively([&] {
        const RegisterMap& map = registers_.map();
        const unsigned config = registers_.read_config();
        const EngineControl control(registers_);
        status.enabled = control.is_enabled();
        status.needs_external_clock = (config & (chip().family == Family::lp5569 ? 1 : 3)) == 0;
        const auto starts = registers_.read_starts();
        const auto mappings = registers_.read_mappings();
        for (const Engine engine : all_engines) {
            auto& each = status.engines[engine];
            each.activity = control.activity(engine);
            if (each.activity == empty)
                continue;
            each.start = starts[engine];
            if (!control.active().contains(engine))
                continue;
            each.leds = mappings[engine];
            if (with_moving_pcs || control.exec(engine) == Exec::hold)
                each.pc = registers_.read(map.pcs + engine.index());
            each.has_ended = each.activity == held && each.pc == 0U;
            if (map.full)
                each.variable_a = registers_.read(map.full->variables_a + engine.index(), 1)[0];
        }
        read_leds(control, config, status);
        if (!map.full) {
            status.dimming = control.is_enabled() ? control.dimming() : Dimming::linear;
            return;
        }
        std::ranges::copy(registers_.read(map.full->faders, Fader::count),
                          status.faders.emplace().values.begin());
        status.variable_d = registers_.read(map.full->variable_d, 1)[0];
    });
    return status;
}

void DirectDevice::read_leds(const EngineControl& control, unsigned config, DeviceStatus& status) {
    constexpr unsigned pumped_outputs = 6;
    const RegisterMap& map = registers_.map();
    const auto currents = registers_.read_currents(board_.wired());
    const auto controls =
        map.full ? registers_.read(map.full->controls, Led::count) : std::vector<std::uint8_t>();
    LedMask by_engines;
    for (const auto& engine : status.engines)
        by_engines |= engine.leds.value_or(LedMask());
    LedMask switched_on = LedMask::all();
    if (chip().family == Family::lp5523) {
        const auto bytes = registers_.read(lp5523_reg::output_on, 2);
        switched_on = LedMask::from_bits(bytes[0] * 256U + bytes[1]) | by_engines;
    }
    for (const Led output : (board_.wired() & registers_.outputs()).leds()) {
        LedStatus& led = status.leds.emplace_back();
        led.output = output;
        led.current = currents[output];
        // The small chips do not show an engine's level.
        if (control.is_enabled() && (map.full || !by_engines.contains(output)))
            led.level = registers_.read(map.pwm[output], 1)[0];
        const unsigned fader = map.full ? controls[output.index()] >> map.full->fader_shift : 0U;
        if (fader >= 1 && fader <= Fader::count)
            led.fader = Fader::from_number(fader);
        led.switched_off = !switched_on.contains(output);
        led.lacks_supply =
            map.pump_bits != 0 && (config & map.pump_bits) == 0 && output.index() < pumped_outputs;
    }
}

Memory DirectDevice::read_memory(Restart restart) {
    Memory memory;
    with_engines([&](EngineControl& control) {
        if (!control.is_enabled()) {
            memory.obstacle = {Diag::chip_in_standby,
                               "the chip is in standby, and has no programs"};
            return;
        }
        const Engines active = control.active();
        Engines opening = control.engines_in({empty, stopped, loading});
        Engines readable = control.engines_in({stopped, running, held});
        // A small chip opens each engine's memory only to that engine.
        const bool is_blocked = chip().is_basic() ? !active.empty() : opening.empty();
        if (is_blocked && restart == Restart::allowed) {
            opening.insert(active.begin(), active.end());
            memory.restarted.assign(active.begin(), active.end());
        } else if (is_blocked) {
            memory.obstacle = {Diag::needs_restart,
                               "reading program memory requires load mode, which would restart " +
                                   name_engines({active.begin(), active.end()}),
                               chip().is_basic() ? "stop every engine first"
                                                 : "stop one engine first"};
            readable = control.engines_in({stopped});
            if (readable.empty())
                return;
        }
        in_load(control, opening, [&] {
            ResidentPrograms residents = read_resident_programs(registers_, readable);
            for (const Engine engine : readable)
                memory.rows[engine] = residents.programs[engine]->row;
            memory.image = std::move(residents.memory);
        });
    });
    return memory;
}

void DirectDevice::set_brightness(Led led, Level level) {
    check_output(led);
    with_started_chip(LedMask(led), [&](EngineControl& control) {
        registers_.write(registers_.map().pwm[led], level);
        if (!chip().is_basic())
            return;
        // The small chips must also be told that an output follows its register.
        const auto mappings = registers_.read_mappings();
        for (const Engine engine : control.engines_in({empty, stopped})) {
            if (!mappings[engine].contains(led))
                continue;
            control.set(engine, direct_mode, control.exec(engine));
            control.commit();
        }
    });
}

void DirectDevice::write_current(Led led, Current current) {
    check_output(led);
    with_started_chip({}, [&](EngineControl&) {
        registers_.write(registers_.map().current[led], current.tenths_ma);
        safe_leds_ |= LedMask(led);
    });
}

void DirectDevice::set_fader(Fader fader, Level level) {
    const unsigned index = full_chip("master faders").faders + fader.index();
    bus_->exclusively([&] { registers_.write(index, level); });
}

void DirectDevice::assign_fader(Led led, std::optional<Fader> fader) {
    const auto& full = full_chip("master faders");
    bus_->exclusively([&] {
        const unsigned index = full.controls + led.index();
        const unsigned rest = registers_.read(index) & ((1U << full.fader_shift) - 1);
        registers_.write(index, rest | (fader ? fader->number() : 0) << full.fader_shift);
    });
}

void DirectDevice::set_variable_d(std::uint8_t value) {
    const unsigned index = full_chip("variables").variable_d;
    bus_->exclusively([&] { registers_.write(index, value); });
}

void DirectDevice::set_dimming(Dimming dimming) {
    check_has_dimming(chip(), dimming);
    options_.dimming = dimming;
    with_started_chip({}, [](EngineControl&) {});
}

std::vector<std::string> DirectDevice::self_test() {
    full_chip("LED test");
    std::vector<std::string> lines;
    with_started_chip(board_.wired(), [&](EngineControl& control) {
        if (const auto busy = control.engines_in({running, held, loading}); !busy.empty())
            throw Error({Diag::engine_busy, "cannot test the LEDs while an engine is active",
                         fmt::format("stop {}", name_engines({busy.begin(), busy.end()}))},
                        EBUSY);
        const auto currents = registers_.read_currents(board_.wired());
        const auto faults = sensors::find_faults(registers_, board_.wired());
        for (const Led led : board_.wired().leds()) {
            const char* fault = currents[led] == Current()
                                    ? "cannot be tested, because its current is 0"
                                : faults.open.contains(led)    ? "is open"
                                : faults.shorted.contains(led) ? "is shorted"
                                                               : nullptr;
            if (fault != nullptr)
                lines.push_back(fmt::format("{} {}", board_.full_label(led), fault));
        }
    });
    return lines;
}

bool DirectDevice::step(Engine engine, Duration patience) {
    with_engines([&](EngineControl& control) {
        require_program(control, engine);
        prepare_to_light(control, LedMask::all());
        const auto start = [&] {
            control.set(engine, Mode::run, Exec::step);
            control.commit();
        };
        if (control.activity(engine) == stopped)
            in_load(
                control, {engine}, [] {}, start);
        else
            start();
    });
    Clock& clock = registers_.clock();
    const Duration deadline = clock.now() + patience;
    bool holds = false;
    do {
        clock.sleep(1ms);
        with_engines([&](EngineControl& control) { holds = control.exec(engine) != Exec::step; });
    } while (!holds && clock.now() < deadline);
    return holds;
}

std::vector<Engine> DirectDevice::take_interrupts() {
    unsigned status = 0;
    bus_->exclusively([&] { status = registers_.read(registers_.map().status); });
    std::vector<Engine> raised;
    for (const Engine engine : all_engines)
        if ((status & lp5523_reg::interrupt_bit(engine)) != 0)
            raised.push_back(engine);
    return raised;
}

int DirectDevice::celsius() {
    int result = 0;
    with_started_chip({}, [&](EngineControl&) { result = sensors::celsius(registers_); });
    return result;
}

Voltages DirectDevice::voltages() {
    Voltages voltages;
    with_started_chip(board_.wired(), [&](EngineControl& control) {
        voltages.supply = sensors::supply_volts(registers_);
        voltages.pump = sensors::pump_volts(registers_);
        if (control.engines_in({running, held, loading}).empty())
            for (const Led led : board_.wired().leds())
                voltages.leds[led] = sensors::led_volts(registers_, led);
    });
    return voltages;
}

} // namespace lp55
