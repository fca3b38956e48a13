// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/strips/byte_strip.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"
#include "pixels/curve.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55::pixels {
namespace {

std::uint16_t channel_of(const Drive& led, char letter) {
    switch (letter) {
    case 'R':
        return led.r;
    case 'G':
        return led.g;
    case 'B':
        return led.b;
    default:
        return led.w;
    }
}

} // namespace

ByteStrip::ByteStrip(const LedChip& chip, std::string_view order, std::size_t count)
    : chip_(&chip), order_(order), count_(count) {}

void ByteStrip::send(std::span<const Drive> leds) {
    if (leds.size() != count_)
        throw Error(
            fmt::format("a frame of {} LEDs does not fit a strip of {}", leds.size(), count_),
            EINVAL);
    Bytes channels;
    for (const Drive& led : leds) {
        for (const char letter : order_) {
            const std::uint16_t pwm = channel_of(led, letter);
            if (chip_->has_16_bits) {
                channels.push_back(static_cast<std::uint8_t>(pwm >> 8));
                channels.push_back(static_cast<std::uint8_t>(pwm));
            } else {
                channels.push_back(to_pwm8(pwm));
            }
        }
    }
    send_bytes(std::move(channels));
}

void ByteStrip::clear() {
    send(std::vector<Drive>(count_));
}

std::size_t bytes_per_led(const LedType& type) {
    return type.layout->name.size() * (type.chip->has_16_bits ? 2 : 1);
}

void check_led_count(std::size_t count, std::size_t most, const LedType& type,
                     std::string_view output) {
    if (count == 0)
        throw Error({Diag::out_of_range, "a strip needs at least one LED"}, EINVAL);
    if (count > most)
        throw Error({Diag::limit_exceeded,
                     fmt::format("{3} LEDs are too many for {0} (the maximum is {1} of type {2})",
                                 output, most, type.name(), count)},
                    EINVAL);
}

void Pause::wait() const {
    if (const Duration left = end_ - clock_->now(); left > Duration::zero())
        clock_->sleep(left);
}

} // namespace lp55::pixels
