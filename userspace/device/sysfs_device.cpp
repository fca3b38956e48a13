// SPDX-License-Identifier: GPL-2.0-only
#include "device/sysfs_device.hpp"

#include "base/strings.hpp"
#include "board/current_limit.hpp"
#include "device/sysfs_currents.hpp"
#include "device/sysfs_engines.hpp"
#include "device/sysfs_loader.hpp"
#include "device/sysfs_messages.hpp"

#include <fmt/core.h>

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
        throw Error(
            fmt::format("master_fader_leds reads '{}', which makes no sense", printable(digits)),
            EPROTO);
    return digits;
}

PerEngine<EngineStatus> engine_statuses(const SysfsChip& files) {
    PerEngine<EngineStatus> engines;
    if (files.chip().family == Family::lp5562) {
        engines.values.fill({Occupation::unknown, {}, {}, {}});
        return engines;
    }
    const auto found = occupations(files);
    for (const Engine engine : all_engines) {
        auto& status = engines[engine];
        status.occupation = found[engine];
        status.leds = files.leds(engine);
        // With the patched driver, a stopped program gets its place when it is run.
        if (!files.is_patched())
            status.start = files.chip().stock_start(engine);
        else if (found[engine] != Occupation::stopped)
            status.start = files.start(engine);
    }
    return engines;
}

/// Reads "LED 6 FAIL", or the LP5569's "LED 6 OPEN FAIL" and "LED 6 SHORTED FAIL".
std::string describe_fault(const Board& board, std::string_view line) {
    const auto fields = split(line, ' ');
    const auto channel = fields.size() >= 3 ? parse_unsigned(fields[1]) : std::nullopt;
    if (!channel || *channel >= Led::count)
        throw Error(fmt::format("the driver's self-test says '{}': the chip did not answer, or "
                                "lacks its external clock",
                                printable(line)),
                    EIO);
    return fmt::format("{} is {}", board.full_label(Led::from_index(*channel)),
                       fields.size() == 3 ? "open or shorted" : lower_case(fields[2]));
}

/// The test leaves the LEDs dark, and if it fails, at the device tree's currents.
void put_leds_back(const SysfsChip& files) {
    for (const auto& led : files.board().leds) {
        if (const auto current = files.current(led); current && *current <= led.max_current)
            files.set_current(led, *current);
        // Writing 0 would remove the trigger.
        if (files.trigger(led).empty() || files.brightness(led) != 0)
            files.restore_brightness(led);
    }
}

} // namespace

Route SysfsDevice::route() const {
    return files_.is_patched() ? Route::patched_driver : Route::stock_driver;
}

void SysfsDevice::exclusively(const std::function<void()>& work) const {
    try {
        files_.sysfs().exclusively(files_.path(), work);
    } catch (const Error& error) {
        const auto advice = advice_on(files_, error.code());
        if (advice.empty())
            throw;
        throw Error(error.what() + advice, error.code());
    }
}

void SysfsDevice::require_full_chip(std::string_view feature) const {
    if (chip().is_basic())
        throw Unsupported(fmt::format("the {} has no {}", chip().title, feature));
}

LoadReport SysfsDevice::load(const ProgramSet& programs, const LoadOptions& options) {
    try {
        LoadReport report = load_programs(files_, programs, options, *clock_);
        if (options.current && !options.dry_run)
            files_.note_current(driven_leds(report), *options.current);
        return report;
    } catch (const Error& error) {
        const bool only_slots_are_short = error.code() == ENOSPC && is(Family::lp5523) &&
                                          !files_.is_patched() &&
                                          programs.words_needed() <= chip().memory_words;
        if (only_slots_are_short)
            throw Unsupported(or_else_i2c(files_, error.what()));
        throw;
    }
}

void SysfsDevice::run(const std::vector<Engine>& engines) {
    if (is(Family::lp5562))
        throw Unsupported(
            needs_i2c(files_, "the LP5562's driver can start a program only as it is loaded"));
    exclusively([&] { run_engines(files_, engines); });
}

void SysfsDevice::stop(const std::vector<Engine>& engines) {
    if (!is(Family::lp5562))
        exclusively([&] { stop_engines(files_, engines); });
    else if (std::ranges::is_permutation(engines, all_engines))
        exclusively([&] { files_.write("run_engine", "0"); });
    else if (!engines.empty())
        throw Unsupported(
            needs_i2c(files_, "the LP5562's driver can stop only all three engines at once"));
}

DeviceStatus SysfsDevice::status() {
    DeviceStatus status;
    exclusively([&] {
        status.engines = engine_statuses(files_);
        // The brightness files know nothing of the engines, and a program can map any LED.
        const bool knows_levels = std::ranges::all_of(status.engines, [](const EngineStatus& each) {
            return each.occupation == Occupation::stopped;
        });
        const auto digits =
            is(Family::lp5523) ? read_fader_digits(files_) : std::string(Led::count, '0');
        for (const auto& led : board().leds) {
            LedStatus& each = status.leds.emplace_back();
            each.output = led.output;
            each.current = files_.current(led);
            each.trigger = files_.trigger(led);
            if (knows_levels)
                each.level = files_.brightness(led);
            if (const char digit = digits[led.output.index()]; digit != '0')
                each.fader = Fader::from_number(static_cast<std::size_t>(digit - '0'));
        }
        if (!chip().is_basic()) {
            auto& levels = status.faders.emplace();
            for (const Fader fader : all_faders)
                levels[fader] = files_.read_byte(fader_file(fader));
        }
        if (files_.has("variable_d"))
            status.variable_d = files_.read_byte("variable_d");
    });
    return status;
}

Memory SysfsDevice::read_memory(Restart restart) {
    Memory memory;
    try {
        files_.sysfs().exclusively(files_.path(), [&] { memory = read_engines(files_, restart); });
    } catch (const Error& error) {
        if (error.code() != EACCES)
            throw;
        memory.obstacle = "the driver lets only root read memory";
    }
    return memory;
}

void SysfsDevice::set_brightness(Led led, Level level) {
    const BoardLed& listed = listed_led(files_, led);
    exclusively([&] {
        // Someone else's "disabled" may have cut the output off from its brightness.
        if (is(Family::lp5521) && busy_engines(files_).empty())
            stop_engines(files_, {Engine::from_index(led.index())});
        files_.set_brightness(listed, level);
    });
}

void SysfsDevice::write_current(Led led, Current current) {
    const BoardLed& listed = listed_led(files_, led);
    check_current_is_settable(files_, listed);
    exclusively([&] { files_.set_current(listed, current); });
    files_.note_current(LedMask(led), current);
}

void SysfsDevice::set_fader(Fader fader, Level level) {
    require_full_chip("master faders");
    exclusively([&] { files_.write(fader_file(fader), std::to_string(level)); });
}

void SysfsDevice::assign_fader(Led led, std::optional<Fader> fader) {
    require_full_chip("master faders");
    // Its field is bits 7:5 of the control register, and the driver writes 7:6, as for the LP5523.
    if (is(Family::lp5569))
        throw Unsupported(
            needs_i2c(files_, "the LP5569's master_fader_leds would choose the wrong fader"));
    exclusively([&] {
        auto digits = read_fader_digits(files_);
        digits[led.index()] = static_cast<char>('0' + (fader ? fader->number() : 0));
        files_.write("master_fader_leds", digits);
    });
}

void SysfsDevice::set_variable_d(std::uint8_t value) {
    require_full_chip("variables");
    if (!files_.has("variable_d"))
        throw Unsupported(
            or_else_i2c(files_, "only the LP5523's patched driver can set variable D"));
    exclusively([&] { files_.write("variable_d", std::to_string(value)); });
}

void SysfsDevice::check_self_test_is_safe() const {
    constexpr Current lp5569_test_current{255};
    for (const auto& led : board().leds)
        if (is(Family::lp5569) &&
            current_limit(board(), led.output, std::nullopt) < lp5569_test_current)
            throw Unsupported(needs_i2c(
                files_, fmt::format("the LP5569's driver tests at {} mA, which is too much for {}",
                                    lp5569_test_current.milliamps(), led.name)));
    if (const auto busy = busy_engines(files_); !busy.empty())
        throw Error(fmt::format("the LEDs cannot be tested while an engine runs; stop {}",
                                name_engines(busy)),
                    EBUSY);
}

std::vector<std::string> SysfsDevice::self_test() {
    require_full_chip("test for its LEDs");
    std::string result;
    exclusively([&] {
        check_self_test_is_safe();
        result = files_.read("selftest");
        put_leds_back(files_);
    });
    std::vector<std::string> faults;
    if (result != "OK")
        for (const auto line : split(result, '\n'))
            faults.push_back(describe_fault(board(), line));
    return faults;
}

} // namespace lp55
