// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/bus/i2c_target.hpp"

#include <array>
#include <vector>

namespace lp55::fakes {

/// The matrix driver, as after power-on: shut down, with rubbish in its eight pages. The registers
/// for breath and audio are kept, and have no effect.
class Is31fl3731 final : public I2cTarget {
public:
    using Picture = std::array<std::uint8_t, 144>;
    static constexpr std::size_t longest_record = 100'000;

    Is31fl3731();

    bool write(std::span<const std::uint8_t> message) override;
    void read(std::span<std::uint8_t> message) override;
    void advance(Time duration) override;
    Time time_to_settle() const override { return {}; }

    /// The PWM value that each LED shows now.
    Picture picture() const;
    /// Every picture so far, even if it stood only between two bytes of a message, and no two alike
    /// in a row. The record stops at longest_record.
    const std::vector<Picture>& pictures() const { return pictures_; }
    /// Begins the record again, with the present picture.
    void start_recording() { pictures_ = {picture()}; }

    unsigned shown_page() const;
    std::uint8_t function_register(unsigned index) const { return function_.at(index); }

private:
    void write_register(std::uint8_t value);
    std::uint8_t read_register();
    bool is_running() const;
    bool is_auto_playing() const;
    Time frame_time() const;
    unsigned frame_count() const;
    bool auto_play_has_ended() const;
    /// Zero if blinking is off.
    Time half_blink() const;
    Time until_next_change(Time most) const;
    void record();

    std::array<std::array<std::uint8_t, 180>, 8> pages_{};
    std::array<std::uint8_t, 13> function_{};
    std::uint8_t selected_ = 0;
    std::uint8_t index_ = 0;
    Time played_{};
    Time blinked_{};
    bool end_was_read_ = false;
    std::vector<Picture> pictures_;
};

} // namespace lp55::fakes
