// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "bus/i2c.hpp"

#include <array>
#include <memory>

/// The IS31FL3731, and the boards that are built on it.
namespace lp55::matrix {

/// The LED in row r and column c, both counted from 1, has the index 16(r - 1) + c - 1.
inline constexpr unsigned led_count = 144;
inline constexpr unsigned page_count = 8;

/// A page has an enable bit, a blink bit and a PWM byte for each LED.
inline constexpr unsigned first_enable = 0x00;
inline constexpr unsigned first_blink = 0x12;
inline constexpr unsigned first_pwm = 0x24;
inline constexpr unsigned page_size = first_pwm + led_count;
using Page = std::array<std::uint8_t, page_size>;

/// Returns an LED's bit in the enable bits, or in the blink bits.
bool led_bit(std::span<const std::uint8_t> page, unsigned first, unsigned led);
void set_led_bit(std::span<std::uint8_t> page, unsigned first, unsigned led, bool value);
/// Throws Error unless there is such a page.
void check_page(unsigned page);

/// The fade from one page to the next.
struct Breath {
    Duration fade_in;                               ///< 26 ms, doubled up to seven times.
    Duration fade_out;                              ///< Likewise.
    Duration gap = std::chrono::microseconds(3500); ///< In the dark: 3.5 ms, doubled likewise.
};

/// What applies to all pages. A time is rounded to one that the chip has; if none is within a
/// tenth of it, that is an Error.
struct Effects {
    std::optional<Duration> blink = {}; ///< The period: 270 ms times 1 to 7.
    std::optional<Breath> breath = {};
    bool shared_pwm = false; ///< Every page is shown with page 0's PWM values.

    void check() const;
};

/// Shows pages in turn, from page 0, with no help from the host.
struct AutoPlay {
    std::size_t frames;
    Duration each;      ///< 11 ms times 1 to 64, rounded as Effects are.
    unsigned loops = 0; ///< Up to 7, or 0 for ever.

    void check() const;
};

/// The chip's registers. It remembers what the pages hold, so nothing else may write to them.
class Is31fl3731 {
public:
    struct State {
        bool is_running;
        bool plays_by_itself;
        bool shares_pwm;
        unsigned page; ///< The one that was chosen with show_page().
    };

    /// Sends nothing yet.
    Is31fl3731(std::shared_ptr<I2cBus> bus, I2cAddress address);

    void exclusively(const std::function<void()>& work) { bus_->exclusively(work); }
    State state();

    /// Sends only the spans that are not known to be there already.
    void write(unsigned page, unsigned first, std::span<const std::uint8_t> values);
    /// How many registers write() would have to change.
    std::size_t differences(unsigned page, const Page& contents) const;
    /// The chip must be shut down.
    void read(unsigned page, unsigned first, std::span<std::uint8_t> values);
    /// Forgets the cached pages, for when the chip may have lost its supply.
    void forget_pages() { known_ = {}; }

    void show_page(unsigned page);
    /// Sets the chip up. It also stops auto-play, and turns the audio input off.
    void configure(const Effects& effects);
    void start(const AutoPlay& play);
    /// All is dark while the chip is shut down, and the pages are kept.
    void shut_down();
    void wake();

private:
    void on_page(unsigned page, const std::function<void()>& work);

    std::shared_ptr<I2cBus> bus_;
    I2cAddress address_;
    Registers registers_;
    std::array<std::array<std::optional<std::uint8_t>, page_size>, page_count> known_{};
};

} // namespace lp55::matrix
