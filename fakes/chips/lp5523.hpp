// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/chips/fake_chip.hpp"
#include "fakes/chips/lp5523_sensors.hpp"

#include <array>
#include <optional>

namespace lp55::fakes {

/// An LP5523 or LP55231, register by register.
class Lp5523 : public FakeChip {
public:
    explicit Lp5523(const Chip& chip = lp5523);

    Environment environment;
    /// How long ENGINE_BUSY lasts after an engine enters load. The datasheet gives only this limit.
    Time busy_time = std::chrono::milliseconds(1);

    Time time_to_settle() const override;
    Levels light() const override;
    Current current(Led led) const override;
    Dimming dimming(Led led) const override;
    /// The duty cycle includes temperature compensation.
    double duty(Led led) const override;

    bool int_pin_is_low() const;
    bool gpo_pin_is_high() const;

protected:
    std::uint8_t read_register(unsigned index) override;
    bool write_register(unsigned index, std::uint8_t value) override;
    unsigned next_index(unsigned index) override;

private:
    bool engines_have_clock() const override;
    void time_passed() override;
    void fader_reset(Engine engine) override;

    void reset();
    bool is_lp5569() const { return machine().chip().family == Family::lp5569; }
    bool is_enabled() const;
    bool is_started() const;
    bool is_ratiometric(Led led) const;
    void check_access(unsigned index);
    std::optional<Address> open_word(unsigned index);

    unsigned read_value(unsigned index);
    unsigned read_status();
    void write_enable(std::uint8_t value);
    void write_modes(std::uint8_t value);
    void write_pwm(Led led, Level level);
    void write_memory(unsigned index, std::uint8_t value);

    /// The registers that only hold what was written.
    std::array<std::uint8_t, 256> plain_{};
    Lp5523Sensors sensors_;
    Time started_at_{};
    Time busy_until_{};
    bool was_busy_ = false;
    bool busy_interrupt_ = false;
    std::optional<std::pair<Address, std::uint8_t>> high_byte_;
};

} // namespace lp55::fakes
