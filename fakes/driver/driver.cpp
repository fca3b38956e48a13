// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/driver/driver.hpp"

#include "base/strings.hpp"
#include "fakes/driver/patched_engines.hpp"
#include "fakes/driver/stock_engines.hpp"
#include "isa/lp5523_registers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;
namespace reg = lp5523_reg;

constexpr std::array<std::string_view, 3> triggers{"none", "timer", "pattern"};

std::string_view without_newline(std::string_view text) {
    text = text.substr(0, text.find('\0'));
    return text.ends_with('\n') ? text.substr(0, text.size() - 1) : text;
}

} // namespace

unsigned parse_kernel_number(std::string_view text, int base) {
    text = without_newline(text);
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    const bool octal = base == 0 && text.size() > 1 && text[0] == '0' && is_digit(text[1]);
    const auto value = parse_unsigned(text, octal ? 8 : base);
    if (!value)
        refuse(EINVAL);
    return *value;
}

unsigned parse_at_most(std::string_view text, unsigned most) {
    const unsigned value = parse_kernel_number(text);
    if (value > most)
        refuse(EINVAL);
    return value;
}

Driver::Driver(DriverKind kind, Registers registers, Clock& clock, Board board)
    : kind_(kind), registers_(registers), clock_(&clock), board_(std::move(board)) {
    ignoring_errors([&] { registers_.write(reg::reset, reg::reset_key); });
    clock.sleep(10ms);
    registers_.write(reg::enable, reg::chip_enable);
    clock.sleep(1ms);
    if (registers_.read(reg::enable) != reg::chip_enable)
        refuse(ENODEV);
    registers_.write(reg::misc,
                     reg::auto_increment | reg::power_save | reg::pump_mode | reg::detect_clock);

    engines_ = probe_stock_engines(registers, clock);
    if (kind == DriverKind::patched)
        engines_ = make_patched_engines(registers, clock);

    for (const auto& led : board_.leds) {
        leds_[led.output].current = led.current.tenths_ma;
        registers_.write(reg::currents + led.output.index(), led.current.tenths_ma);
    }
}

std::vector<Attribute> Driver::chip_attributes() {
    auto attributes = engines_->more_attributes();
    for (const Engine engine : all_engines)
        add_engine_attributes(engine, attributes);
    const auto run_engine = [this](std::string_view text) {
        if (parse_kernel_number(text) != 0)
            engines_->start_loaded();
        else
            engines_->stop_selected();
    };
    attributes.push_back({"run_engine", nullptr, run_engine});
    attributes.push_back({"selftest", [this] { return self_test(); }, nullptr});
    attributes.push_back({"master_fader_leds", [this] { return fader_leds(); },
                          [this](std::string_view text) { set_fader_leds(text); }});
    return attributes;
}

void Driver::add_engine_attributes(Engine engine, std::vector<Attribute>& attributes) {
    const auto name = [&](std::string_view suffix) {
        return fmt::format("engine{}_{}", engine.number(), suffix);
    };
    const auto set_mode = [this, engine](std::string_view text) {
        engines_->set_mode(engine, text);
    };
    const auto load = [this, engine](std::string_view text) {
        engines_->selected = engine;
        engines_->load(engine, text);
    };
    attributes.push_back(
        {name("mode"), [this, engine] { return engines_->mode(engine); }, set_mode});
    attributes.push_back({name("load"), nullptr, load});
    attributes.push_back({name("leds"), [this, engine] { return engines_->leds[engine].digits(); },
                          [this, engine](std::string_view text) { set_leds(engine, text); }});

    const unsigned fader = reg::faders + engine.index();
    attributes.push_back({fmt::format("master_fader{}", engine.number()),
                          [this, fader] { return std::to_string(registers_.read(fader)); },
                          [this, fader](std::string_view text) {
                              registers_.write(fader, parse_at_most(text, 255));
                          }});
}

void Driver::set_leds(Engine engine, std::string_view text) {
    std::string digits(text.substr(0, text.find('\n')));
    digits.resize(Led::count, '0');
    const auto mask = LedMask::from_digits(digits);
    if (!mask)
        refuse(EINVAL);
    engines_->selected = engine;
    if (engines_->requested[engine] != Mode::load)
        refuse(EINVAL);
    engines_->set_leds(engine, *mask);
    engines_->leds[engine] = *mask;
}

std::string Driver::fader_leds() {
    std::string digits;
    for (const Led led : all_leds)
        digits += std::to_string(registers_.read(reg::controls + led.index()) >> reg::fader_shift);
    return digits;
}

void Driver::set_fader_leds(std::string_view text) {
    for (unsigned i = 0; i < std::min(text.size(), Led::count); ++i) {
        if (text[i] < '0' || text[i] > '3')
            refuse(EINVAL);
        registers_.update(reg::controls + i, 3U << reg::fader_shift,
                          static_cast<unsigned>(text[i] - '0') << reg::fader_shift);
    }
}

unsigned Driver::measure(unsigned channel) {
    registers_.write(reg::led_test_control, reg::led_test_start | channel);
    clock_->sleep(3ms);
    registers_.read(reg::status);
    return registers_.read(reg::led_test_adc);
}

std::string Driver::self_test() {
    constexpr unsigned shorted_below = 80;
    std::vector<std::string> failures;
    try {
        const unsigned supply = measure(reg::channel_vdd);
        for (const auto& led : board_.leds) {
            const unsigned channel = led.output.index();
            registers_.write(reg::currents + channel, led.current.tenths_ma);
            registers_.write(reg::pwms + channel, 255);
            if (const unsigned code = measure(channel); code < shorted_below || code + 1 >= supply)
                failures.push_back(fmt::format("LED {} FAIL", channel));
            registers_.write(reg::pwms + channel, 0);
            registers_.write(reg::currents + channel, leds_[led.output].current);
        }
    } catch (const Error&) {
        return "FAIL";
    }
    return failures.empty() ? "OK" : join(failures, "\n");
}

/// The LED core sets brightness from a work queue, so no error reaches the writer.
void Driver::set_brightness(Led led, unsigned brightness) {
    leds_[led].brightness = std::min(brightness, 255U);
    if (brightness == 0)
        leds_[led].trigger = "none";
    ignoring_errors([&] { registers_.write(reg::pwms + led.index(), leds_[led].brightness); });
}

/// A trigger is remembered, but does nothing.
void Driver::set_trigger(Led led, std::string_view text) {
    const auto name = without_newline(text);
    if (std::ranges::count(triggers, name) == 0)
        refuse(EINVAL);
    if (leds_[led].trigger != "none")
        set_brightness(led, 0);
    leds_[led].trigger = name;
}

std::vector<Attribute> Driver::led_attributes(const BoardLed& led) {
    const Led output = led.output;
    const unsigned most = led.max_current.tenths_ma;
    const auto set_current = [this, output, most](std::string_view text) {
        const unsigned current = parse_at_most(text, most);
        const auto write = [&] { registers_.write(reg::currents + output.index(), current); };
        if (kind_ == DriverKind::stock)
            ignoring_errors(write);
        else
            write();
        leds_[output].current = current;
    };
    const auto show_triggers = [this, output] {
        std::vector<std::string> names;
        names.reserve(triggers.size());
        for (const auto name : triggers)
            names.push_back(name == leds_[output].trigger ? fmt::format("[{}]", name)
                                                          : std::string(name));
        return join(names, " ");
    };
    return {
        {"brightness", [this, output] { return std::to_string(leds_[output].brightness); },
         [this, output](std::string_view text) {
             set_brightness(output, parse_kernel_number(text, 10));
         }},
        {"max_brightness", [] { return "255"; }, nullptr},
        {"led_current", [this, output] { return std::to_string(leds_[output].current); },
         set_current},
        {"max_current", [most] { return std::to_string(most); }, nullptr},
        {"trigger", show_triggers,
         [this, output](std::string_view text) { set_trigger(output, text); }},
    };
}

} // namespace lp55::fakes
