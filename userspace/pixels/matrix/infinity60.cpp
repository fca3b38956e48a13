// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/matrix/infinity60.hpp"

#include "pixels/matrix/boards.hpp"

#include <algorithm>
#include <utility>

namespace lp55::matrix {
namespace {

using namespace std::chrono_literals;

constexpr std::array<std::uint8_t, 5> levels{0x00, 0x16, 0x4e, 0xa1, 0xff};
constexpr unsigned num_lock_address = 85;
constexpr unsigned caps_lock_address = 46;
constexpr Effects firmware_effects{1080ms, Breath{208ms, 208ms, 28ms}, true};

// The firmware has the level and the locks in RAM. We note them in two PWM registers that are
// never shown, of LEDs that are not fitted: a mark, which says that init() was finished, and them.
constexpr unsigned note_page = 7;
constexpr unsigned note_register = page_size - 2;
constexpr std::uint8_t note_mark = 0x60;
constexpr unsigned level_mask = 0x07;
constexpr unsigned num_lock_bit = 0x10;
constexpr unsigned caps_lock_bit = 0x20;

} // namespace

void Infinity60::init() {
    knows_state_ = false;
    pages_ = {};
    shown_ = 0;
    level_ = top_level;
    num_lock_ = caps_lock_ = false;
    exclusively([&] {
        chip_.forget_pages();
        chip_.shut_down();
        clock_->sleep(10ms);
        chip_.configure({});
        for (unsigned page = 0; page < page_count; ++page)
            chip_.write(page, 0, Page{});
        set_backlight(levels[level_]);
        chip_.show_page(0);
        chip_.configure(firmware_effects);
        write_note();
        chip_.wake();
    });
    knows_state_ = true;
}

void Infinity60::resume() {
    chip_.forget_pages();
    const auto state = chip_.state();
    if (!state.shares_pwm || state.plays_by_itself)
        return init();

    chip_.shut_down();
    clock_->sleep(5ms);
    std::array<std::uint8_t, 2> note{};
    chip_.read(note_page, note_register, note);
    if (note[0] != note_mark)
        return init();
    for (unsigned page = 0; page < page_count; ++page)
        chip_.read(page, 0, pages_[page]);
    chip_.wake();

    shown_ = state.page;
    level_ = std::min(note[1] & level_mask, top_level);
    num_lock_ = (note[1] & num_lock_bit) != 0;
    caps_lock_ = (note[1] & caps_lock_bit) != 0;
}

void Infinity60::write_note() {
    const unsigned state =
        level_ | (num_lock_ ? num_lock_bit : 0) | (caps_lock_ ? caps_lock_bit : 0);
    chip_.write(note_page, note_register, std::array{note_mark, static_cast<std::uint8_t>(state)});
}

void Infinity60::change(const std::function<void()>& work) {
    exclusively([&] {
        if (!knows_state_)
            resume();
        knows_state_ = false;
        work();
        write_note();
        knows_state_ = true;
    });
}

void Infinity60::write_led_page(unsigned page, std::span<const std::uint8_t> addresses) {
    check_page(page);
    std::array<std::uint8_t, first_blink> enabled{};
    for (const unsigned address : addresses)
        set_led_bit(enabled, first_enable, infinity60_led(address), true);
    change([&] {
        std::ranges::copy(enabled, pages_[page].begin());
        write_bits(page);
    });
}

void Infinity60::post(Message message) {
    message.check();
    change([&] { handle(message); });
}

void Infinity60::handle(Message message) {
    switch (message.type) {
    case MessageType::key_light:
    case MessageType::toggle_breath:
        return; // The firmware has no handler for these.
    case MessageType::set_full_row:
        pages_[shown_][2 * (message.second - 1U)] = message.first;
        return write_bits(shown_);
    case MessageType::off_led:
    case MessageType::on_led:
    case MessageType::toggle_led:
    case MessageType::blink_off_led:
    case MessageType::blink_on_led:
    case MessageType::blink_toggle_led:
        return change_led(message);
    case MessageType::toggle_all:
        return toggle_all();
    case MessageType::toggle_backlight:
        return set_backlight(levels[message.first == 1 ? level_ : 0]);
    case MessageType::display_page:
        return display(message.first);
    case MessageType::reset_page:
        pages_[message.first] = {};
        return write_bits(message.first);
    case MessageType::toggle_num_lock:
        return set_lock(num_lock_, num_lock_address, message.first == 1);
    case MessageType::toggle_caps_lock:
        return set_lock(caps_lock_, caps_lock_address, message.first == 1);
    case MessageType::step_brightness:
        if (message.first <= 1)
            level_ = (level_ + (message.first == 1 ? 1 : top_level)) % (top_level + 1);
        return set_backlight(levels[level_]);
    }
}

void Infinity60::change_led(Message message) {
    using enum MessageType;
    const auto type = message.type;
    const unsigned led = infinity60_led(message.first);
    const unsigned first = type >= blink_off_led ? first_blink : first_enable;
    auto& page = pages_[message.second];
    const bool on = type == toggle_led || type == blink_toggle_led
                        ? !led_bit(page, first, led)
                        : type == on_led || type == blink_on_led;
    set_led_bit(page, first, led, on);
    write_bits(message.second);
}

void Infinity60::toggle_all() {
    auto& page = pages_[0];
    const bool on = page[0] == 0 || shown_ != 0;
    std::fill_n(page.begin(), first_blink, 0);
    for (const auto& row : infinity60_keys)
        for (const unsigned address : row)
            if (address != 0)
                set_led_bit(page, first_enable, infinity60_led(address), on);
    write_bits(0);
    display(0);
}

void Infinity60::display(unsigned page) {
    if (std::exchange(shown_, page) == page)
        return;
    chip_.show_page(page);
    if (num_lock_)
        show_lock(num_lock_address, true);
    if (caps_lock_)
        show_lock(caps_lock_address, true);
}

void Infinity60::set_lock(bool& lock, unsigned address, bool on) {
    if (std::exchange(lock, on) != on)
        show_lock(address, on);
}

void Infinity60::show_lock(unsigned address, bool on) {
    const bool all_are_lit = shown_ == 0 && pages_[0][0] == 0xff;
    set_led_bit(pages_[shown_], all_are_lit ? first_blink : first_enable, infinity60_led(address),
                on);
    write_bits(shown_);
}

void Infinity60::set_backlight(std::uint8_t pwm) {
    std::array<std::uint8_t, 8> row{};
    row.fill(pwm);
    for (unsigned number = 0; number < 8; ++number)
        chip_.write(0, first_pwm + 16 * number, row);
}

} // namespace lp55::matrix
