// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/lp5523_sensors.hpp"

#include "isa/lp5523_registers.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;
namespace reg = lp5523_reg;

constexpr Time led_test_time = 2700us;
constexpr Time temperature_time = 20ms;

std::uint8_t adc_code(double volts) {
    return static_cast<std::uint8_t>(std::clamp(std::lround((volts + 1.478) / 0.03), 0L, 255L));
}

double volts_on(unsigned channel, const Environment& environment, LedMask lit) {
    if (channel == reg::channel_vdd || channel == reg::channel_vout)
        return environment.supply_volts;
    if (channel >= Led::count)
        return 0;
    const Led led = Led::from_index(channel);
    if (!lit.contains(led) || environment.shorted_leds.contains(led))
        return 0;
    return environment.open_leds.contains(led) ? environment.supply_volts : environment.led_volts;
}

/// Tells whether a conversion has just finished, and starts the next if they are continuous.
bool finished(std::optional<Time>& due, Time now, bool continuous, Time length) {
    if (!due || now < *due)
        return false;
    due = continuous ? std::optional(now + length) : std::nullopt;
    return true;
}

} // namespace

bool Lp5523Sensors::has_register(unsigned index) {
    return index >= reg::temperature_control && index <= reg::led_test_adc;
}

std::uint8_t Lp5523Sensors::read(unsigned index) const {
    switch (index) {
    case reg::temperature_control:
        return static_cast<std::uint8_t>(temperature_control_ |
                                         (temperature_due_ ? reg::temperature_busy : 0));
    case reg::temperature_read:
        return static_cast<std::uint8_t>(measured_celsius_);
    case reg::temperature_write:
        return static_cast<std::uint8_t>(host_celsius_);
    case reg::led_test_control:
        return led_test_control_;
    default:
        return adc_;
    }
}

void Lp5523Sensors::write(unsigned index, std::uint8_t value, Time now) {
    const auto due_if = [&](unsigned start_bit, Time length) {
        return (value & start_bit) != 0 ? std::optional(now + length) : std::nullopt;
    };
    if (index == reg::temperature_control) {
        temperature_control_ = value & 0x07;
        temperature_due_ = due_if(reg::temperature_start, temperature_time);
    } else if (index == reg::temperature_write) {
        host_celsius_ = std::clamp<std::int8_t>(static_cast<std::int8_t>(value), -39, 89);
    } else if (index == reg::led_test_control) {
        led_test_control_ = value;
        led_test_due_ = due_if(reg::led_test_start, led_test_time);
    }
}

void Lp5523Sensors::update(Time now, const Environment& environment, LedMask lit) {
    if (finished(temperature_due_, now, (temperature_control_ & reg::temperature_continuous) != 0,
                 temperature_time))
        measured_celsius_ = static_cast<std::int8_t>(std::clamp(environment.celsius, -41, 89));
    if (finished(led_test_due_, now, (led_test_control_ & reg::led_test_continuous) != 0,
                 led_test_time)) {
        adc_ = adc_code(volts_on(led_test_control_ & reg::led_test_channel, environment, lit));
        led_test_done_ = true;
    }
}

Time Lp5523Sensors::time_to_settle(Time now) const {
    return std::max(temperature_due_.value_or(now), led_test_due_.value_or(now)) - now;
}

bool Lp5523Sensors::interrupts() const {
    return led_test_done_ && (led_test_control_ & reg::led_test_interrupt) != 0;
}

int Lp5523Sensors::compensation_celsius() const {
    return (temperature_control_ & reg::temperature_from_host) != 0 ? host_celsius_
                                                                    : measured_celsius_;
}

} // namespace lp55::fakes
