// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs/sysfs_device.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "board/current_limit.hpp"
#include "device/load_plan.hpp"
#include "device/sysfs/currents.hpp"
#include "device/sysfs/engines.hpp"
#include "device/sysfs/loader.hpp"
#include "device/sysfs/messages.hpp"
#include "device/sysfs/self_test.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55 {
namespace {

std::string fader_file(Fader fader) {
    return fmt::format("master_fader{}", fader.number());
}

/// A digit for each output: its fader's number, or 0.
std::string read_fader_digits(const SysfsChip& files) {
    auto digits = files.read("master_fader_leds");
    if (digits.size() != Led::count || digits.find_first_not_of("0123") != std::string::npos)
        throw Error({Diag::device_error,
                     fmt::format("unexpected value in master_fader_leds: '{}'", printable(digits))},
                    EPROTO);
    return digits;
}

PerEngine<EngineStatus> engine_statuses(const SysfsChip& files) {
    PerEngine<EngineStatus> engines;
    if (files.chip().family == Family::lp5562) {
        engines.values.fill({EngineActivity::unknown, {}, {}, {}});
        return engines;
    }
    const auto found = activities(files);
    for (const Engine engine : all_engines) {
        auto& status = engines[engine];
        status.activity = found[engine];
        if (found[engine] == EngineActivity::running)
            status.has_ended = files.has_ended(engine);
        if (status.has_ended == true)
            status.activity = EngineActivity::held;
        status.leds = files.leds(engine);
        // With the patched driver, a stopped program gets its place when it is run.
        if (!files.is_patched())
            status.start = files.chip().stock_start(engine);
        else if (found[engine] != EngineActivity::stopped)
            status.start = files.start(engine);
    }
    return engines;
}

} // namespace

Route SysfsDevice::route() const {
    return files_.is_patched() ? Route::patched_driver : Route::stock_driver;
}

void SysfsDevice::exclusively(const std::function<void()>& work) const {
    files_.check_driver_survives();
    try {
        files_.sysfs().exclusively(files_.path(), work);
    } catch (const Error& error) {
        const auto advice = advice_on(files_, error.code());
        if (advice.empty())
            throw;
        throw load_failure(error, "", advice);
    }
}

void SysfsDevice::require_full_chip(std::string_view feature) const {
    if (chip().is_basic())
        throw Unsupported(
            {Diag::not_on_this_chip, fmt::format("the {} has no {}", chip().title, feature)});
}

LoadReport SysfsDevice::load(const ProgramSet& programs, const LoadOptions& options) {
    files_.check_driver_survives();
    try {
        return load_programs(files_, programs, options, *clock_);
    } catch (const Error& error) {
        const Problem problem = error.problem();
        if (problem.code != Diag::exceeds_stock_slot ||
            programs.words_needed() > chip().memory_words)
            throw;
        const Problem direct = or_else_i2c(files_, problem.message);
        throw Unsupported({problem.code, problem.message, problem.hint + "; " + direct.hint,
                           direct.suggested_value});
    }
}

void SysfsDevice::run(const std::vector<Engine>& engines) {
    if (is(Family::lp5562))
        throw Unsupported(
            needs_i2c(files_, "the LP5562's driver can start a program only while loading it"));
    exclusively([&] { run_engines(files_, engines); });
}

std::vector<Engine> SysfsDevice::run_again(const std::vector<Engine>& engines) {
    if (is(Family::lp5562))
        return Device::run_again(engines);
    std::vector<Engine> restarted;
    exclusively([&] {
        restarted = engines_that_may_have_ended(files_, engines);
        run_engines(files_, engines, restarted);
    });
    return restarted;
}

void SysfsDevice::stop(const std::vector<Engine>& engines) {
    if (!is(Family::lp5562))
        exclusively([&] { stop_engines(files_, engines); });
    else if (std::ranges::is_permutation(engines, all_engines))
        exclusively([&] { files_.write("run_engine", "0"); });
    else if (!engines.empty())
        throw Unsupported(needs_i2c(
            files_, "the LP5562's driver cannot stop one engine without stopping all three"));
}

DeviceStatus SysfsDevice::status() {
    DeviceStatus status;
    exclusively([&] {
        status.engines = engine_statuses(files_);
        // The brightness files know nothing of the engines, and a program can map any LED.
        const bool knows_levels = std::ranges::all_of(status.engines, [](const EngineStatus& each) {
            return each.activity == EngineActivity::stopped;
        });
        const auto digits =
            is(Family::lp5523) ? read_fader_digits(files_) : std::string(Led::count, '0');
        for (const auto& led : board().leds) {
            LedStatus& each = status.leds.emplace_back();
            each.output = led.output;
            if (const auto currents = files_.possible_currents(led.output); currents.size() == 1)
                each.current = *currents.begin();
            each.trigger = files_.trigger(led.output);
            const bool is_known = files_.class_device(led.output) != nullptr;
            each.is_unidentified = !is_known && !files_.class_devices_on(led.output).empty();
            if (knows_levels && is_known)
                each.level = files_.brightness(led.output);
            if (const char digit = digits[led.output.index()]; digit != '0')
                each.fader = Fader::from_number(static_cast<std::size_t>(digit - '0'));
        }
        if (!chip().is_basic()) {
            auto& levels = status.faders.emplace();
            for (const Fader fader : all_faders)
                levels[fader] = files_.read_byte(fader_file(fader));
        }
        if (chip().is_basic())
            status.dimming = Dimming::logarithmic;
        if (files_.has("variable_d"))
            status.variable_d = files_.read_byte("variable_d");
    });
    return status;
}

Memory SysfsDevice::read_memory(Restart restart) {
    files_.check_driver_survives();
    Memory memory;
    try {
        files_.sysfs().exclusively(files_.path(), [&] { memory = read_engines(files_, restart); });
    } catch (const Error& error) {
        if (error.code() != EACCES)
            throw;
        memory.obstacle = {Diag::permission_denied,
                           "only root can read program memory through the driver"};
    }
    return memory;
}

void SysfsDevice::check_brightness(Led led, Level level) const {
    known_class_device(files_, led);
    if (level > 0)
        check_may_light(files_, LedMask(led));
}

void SysfsDevice::set_brightness(Led led, Level level) {
    check_brightness(led, level);
    exclusively([&] {
        // Someone else's "disabled" may have cut the output off from its brightness.
        if (is(Family::lp5521) && busy_engines(files_).empty())
            stop_engines(files_, {Engine::from_index(led.index())});
        settle_currents(files_, LedMask(led));
        files_.set_brightness(led, level);
    });
}

void SysfsDevice::check_current_is_settable(Led led) const {
    lp55::check_current_is_settable(files_, led);
}

void SysfsDevice::write_current(Led led, Current current) {
    exclusively([&] { files_.set_current(known_class_device(files_, led), current); });
}

void SysfsDevice::set_dimming(Dimming dimming) {
    if (!chip().is_basic())
        check_has_dimming(chip(), dimming);
    else if (dimming == Dimming::linear)
        throw Unsupported(needs_i2c(
            files_, fmt::format("the {}'s driver always sets logarithmic dimming", chip().title)));
}

void SysfsDevice::set_fader(Fader fader, Level level) {
    require_full_chip("master faders");
    exclusively([&] { files_.write(fader_file(fader), std::to_string(level)); });
}

void SysfsDevice::assign_fader(Led led, std::optional<Fader> fader) {
    require_full_chip("master faders");
    // Its field is bits 7:5 of the control register, and the driver writes 7:6, as for the LP5523.
    if (is(Family::lp5569))
        throw Unsupported(needs_i2c(
            files_, "the LP5569's driver would select the wrong fader in master_fader_leds"));
    exclusively([&] {
        auto digits = read_fader_digits(files_);
        digits[led.index()] = static_cast<char>('0' + (fader ? fader->number() : 0));
        files_.write("master_fader_leds", digits);
    });
}

void SysfsDevice::set_variable_d(std::uint8_t value) {
    require_full_chip("variables");
    if (!files_.has("variable_d"))
        throw Unsupported(or_else_i2c(
            files_, "this driver cannot set variable D; only the LP5523's patched driver can"));
    exclusively([&] { files_.write("variable_d", std::to_string(value)); });
}

std::vector<std::string> SysfsDevice::self_test() {
    require_full_chip("LED self-test");
    std::vector<std::string> faults;
    exclusively([&] { faults = run_driver_self_test(files_); });
    return faults;
}

} // namespace lp55
