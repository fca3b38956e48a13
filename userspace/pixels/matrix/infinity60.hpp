// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/matrix/is31fl3731.hpp"
#include "pixels/matrix/mailbox.hpp"

namespace lp55::matrix {

/// The Infinity60 keyboard's LED controller. Like the firmware, it writes pages in place, and all
/// pages share page 0's PWM values. What is refused sends nothing.
///
/// All its state is in the chip, so that another process can carry on.
class Infinity60 {
public:
    /// Sends nothing yet. The clock must outlive it.
    Infinity60(Is31fl3731 chip, Clock& clock) : chip_(std::move(chip)), clock_(&clock) {}

    /// Empties all pages, and shows page 0 at full brightness.
    void init();

    // The first of these reads the state from the chip, which is dark for that moment; or does
    // init(), if the chip has not been set up as an Infinity60. So does the first after a failure.

    /// Enables these LEDs on a page, and no others.
    void write_led_page(unsigned page, std::span<const std::uint8_t> addresses);
    void post(Message message);
    void post(std::uint32_t packed) { post(Message::unpack(packed)); }

    void exclusively(const std::function<void()>& work) { chip_.exclusively(work); }

private:
    /// A page's enable and blink bits.
    using Bits = std::array<std::uint8_t, first_pwm>;
    static constexpr unsigned top_level = 4;

    void change(const std::function<void()>& work);
    void resume();
    void handle(Message message);
    void change_led(Message message);
    void toggle_all();
    void display(unsigned page);
    void set_lock(bool& lock, unsigned address, bool on);
    void show_lock(unsigned address, bool on);
    void set_backlight(std::uint8_t pwm);
    void write_bits(unsigned page) { chip_.write(page, 0, pages_[page]); }
    void write_note();

    Is31fl3731 chip_;
    Clock* clock_;
    bool knows_state_ = false;
    std::array<Bits, page_count> pages_{};
    unsigned shown_ = 0;
    unsigned level_ = top_level;
    bool num_lock_ = false;
    bool caps_lock_ = false;
};

} // namespace lp55::matrix
