// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/chips/fake_chip.hpp"

#include <optional>

namespace lp55::fakes {

/// The world outside the chip.
struct Environment {
    bool external_clock = true;
    int celsius = 25;
    double supply_volts = 3.6;
    double led_volts = 2.72; ///< Across a lit LED.
    LedMask open_leds;
    LedMask shorted_leds;
};

/// The LP5523's LED test and temperature sensor.
class Lp5523Sensors {
public:
    static bool has_register(unsigned index);

    std::uint8_t read(unsigned index) const;
    void write(unsigned index, std::uint8_t value, Time now);
    /// Finishes the conversions that are due. `lit` are the LEDs with current through them.
    void update(Time now, const Environment& environment, LedMask lit);
    Time time_to_settle(Time now) const;

    bool led_test_done() const { return led_test_done_; }
    bool interrupts() const;
    void clear_led_test_done() { led_test_done_ = false; }

    /// What temperature compensation goes by.
    int compensation_celsius() const;

private:
    std::uint8_t temperature_control_ = 0;
    std::int8_t measured_celsius_ = 25;
    std::int8_t host_celsius_ = 0;
    std::optional<Time> temperature_due_;

    std::uint8_t led_test_control_ = 0;
    std::uint8_t adc_ = 0;
    bool led_test_done_ = false;
    std::optional<Time> led_test_due_;
};

} // namespace lp55::fakes
