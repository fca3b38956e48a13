// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/is31fl3731.hpp"

#include <algorithm>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;

constexpr unsigned select_register = 0xfd;
constexpr unsigned function_page = 0x0b;
constexpr unsigned first_blink = 0x12;
constexpr unsigned first_pwm = 0x24;

namespace function_reg {
constexpr unsigned mode = 0x00;
constexpr unsigned shown = 0x01;
constexpr unsigned loops_and_frames = 0x02;
constexpr unsigned frame_time = 0x03;
constexpr unsigned display = 0x05;
constexpr unsigned state = 0x07;
constexpr unsigned shutdown = 0x0a;
} // namespace function_reg

} // namespace

Is31fl3731::Is31fl3731() {
    std::uint32_t noise = 3731;
    for (auto& page : pages_)
        for (auto& byte : page) {
            noise = noise * 1664525U + 1013904223U;
            byte = static_cast<std::uint8_t>(noise >> 24);
        }
    start_recording();
}

bool Is31fl3731::write(std::span<const std::uint8_t> message) {
    if (message.empty())
        return true;
    index_ = message[0];
    for (const auto byte : message.subspan(1)) {
        write_register(byte);
        ++index_;
        record();
    }
    return true;
}

void Is31fl3731::read(std::span<std::uint8_t> message) {
    for (auto& byte : message) {
        byte = read_register();
        ++index_;
    }
}

void Is31fl3731::write_register(std::uint8_t value) {
    if (index_ == select_register) {
        selected_ = value;
    } else if (selected_ < pages_.size() && index_ < pages_[0].size()) {
        pages_[selected_][index_] = value;
    } else if (selected_ == function_page && index_ < function_.size() &&
               index_ != function_reg::state) {
        function_[index_] = value;
        if (index_ == function_reg::mode) {
            played_ = {};
            end_was_read_ = false;
        }
        if (index_ == function_reg::display)
            blinked_ = {};
    }
}

std::uint8_t Is31fl3731::read_register() {
    if (index_ == select_register)
        return selected_;
    if (selected_ < pages_.size() && index_ < pages_[0].size())
        return is_running() ? 0 : pages_[selected_][index_];
    if (selected_ != function_page || index_ >= function_.size())
        return 0;
    if (index_ != function_reg::state)
        return function_[index_];
    const bool is_news = auto_play_has_ended() && !end_was_read_;
    end_was_read_ = auto_play_has_ended();
    return static_cast<std::uint8_t>((is_news ? 0x10U : 0U) | shown_page());
}

bool Is31fl3731::is_running() const {
    return (function_[function_reg::shutdown] & 1) != 0;
}

bool Is31fl3731::is_auto_playing() const {
    return (function_[function_reg::mode] & 0x18) == 0x08;
}

Time Is31fl3731::frame_time() const {
    const int steps = function_[function_reg::frame_time] & 0x3f;
    return 11ms * (steps == 0 ? 64 : steps);
}

unsigned Is31fl3731::frame_count() const {
    const unsigned count = function_[function_reg::loops_and_frames] & 7U;
    return count == 0 ? 8 : count;
}

bool Is31fl3731::auto_play_has_ended() const {
    const unsigned loops = function_[function_reg::loops_and_frames] >> 4 & 7U;
    return is_auto_playing() && loops != 0 && played_ >= frame_time() * (loops * frame_count());
}

Time Is31fl3731::half_blink() const {
    const int display = function_[function_reg::display];
    return 135ms * ((display & 0x08) != 0 ? display & 7 : 0);
}

unsigned Is31fl3731::shown_page() const {
    if (!is_auto_playing())
        return function_[function_reg::shown] & 7U;
    const unsigned step = auto_play_has_ended()
                              ? frame_count() - 1
                              : static_cast<unsigned>(played_ / frame_time() % frame_count());
    return (function_[function_reg::mode] + step) & 7U;
}

Is31fl3731::Picture Is31fl3731::picture() const {
    Picture picture{};
    if (!is_running())
        return picture;
    const auto& page = pages_[shown_page()];
    const auto& pwm = (function_[function_reg::display] & 0x20) != 0 ? pages_[0] : page;
    const bool blinked_off = half_blink() != Time{} && blinked_ / half_blink() % 2 == 1;
    for (unsigned led = 0; led < picture.size(); ++led) {
        const auto bit = [&](unsigned first) {
            return (page[first + led / 8] >> led % 8 & 1) != 0;
        };
        if (bit(0) && !(blinked_off && bit(first_blink)))
            picture[led] = pwm[first_pwm + led];
    }
    return picture;
}

Time Is31fl3731::until_next_change(Time most) const {
    if (is_auto_playing() && !auto_play_has_ended())
        most = std::min(most, frame_time() - played_ % frame_time());
    if (half_blink() != Time{})
        most = std::min(most, half_blink() - blinked_ % half_blink());
    return most;
}

void Is31fl3731::advance(Time duration) {
    while (is_running() && duration > Time{}) {
        const Time step =
            pictures_.size() < longest_record ? until_next_change(duration) : duration;
        played_ += step;
        blinked_ += step;
        duration -= step;
        record();
    }
}

void Is31fl3731::record() {
    if (const Picture now = picture(); pictures_.size() < longest_record && now != pictures_.back())
        pictures_.push_back(now);
}

} // namespace lp55::fakes
