// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/chips/fake_chip.hpp"

#include <array>

namespace lp55::fakes {

/// An LP5521 or LP5562, register by register. In its light, D1 to D4 are red, green, blue and
/// white, as Linux numbers the channels.
class BasicChip final : public FakeChip {
public:
    explicit BasicChip(const Chip& chip);

    Time time_to_settle() const override;
    Levels light() const override;
    Current current(Led led) const override;
    Dimming dimming(Led led) const override;

private:
    std::uint8_t read_register(unsigned index) override;
    bool write_register(unsigned index, std::uint8_t value) override;
    unsigned next_index(unsigned index) override { return (index + 1) & 0xff; }
    bool engines_have_clock() const override;

    void reset();
    bool is_lp5562() const { return machine().chip().family == Family::lp5562; }
    void pace(unsigned index, Time& free_from, Time gap);
    void write_modes(std::uint8_t value);
    void write_memory(unsigned index, std::uint8_t value);
    Level output(unsigned pwm_register, unsigned engine_number) const;

    /// The registers that only hold what was written.
    std::array<std::uint8_t, 256> plain_{};
    Time enable_free_from_{};
    Time modes_free_from_{};
};

} // namespace lp55::fakes
