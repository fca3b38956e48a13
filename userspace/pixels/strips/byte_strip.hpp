// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/problem.hpp"
#include "bus/usb/byte_pipe.hpp"
#include "pixels/chains/led_type.hpp"
#include "pixels/chains/strip.hpp"

#include <functional>

namespace lp55::pixels {

/// Receives a fault that does not end the show.
using WarningHandler = std::function<void(const Problem&)>;

/// What the strips share: a fixed number of LEDs, whose channels become bytes.
class ByteStrip : public Strip {
public:
    /// Throws Error (EINVAL) unless there is one Drive for every LED.
    void send(std::span<const Drive> leds) final;
    void clear() override;

protected:
    /// `order` is that of the channels in send_bytes(), such as "GRBW", and must outlive the strip.
    ByteStrip(const LedChip& chip, std::string_view order, std::size_t count);

    /// A channel of 16 bits has its high byte first.
    virtual void send_bytes(Bytes channels) = 0;

private:
    const LedChip* chip_;
    std::string_view order_;
    std::size_t count_;
};

std::size_t bytes_per_led(const LedType& type);

/// Throws Error (EINVAL) unless `count` is from 1 to `most`. `output` is for the message.
void check_led_count(std::size_t count, std::size_t most, const LedType& type,
                     std::string_view output);

/// Keeps a frame from following the last too soon.
class Pause {
public:
    Pause(Clock& clock, Duration length) : clock_(&clock), length_(length), end_(clock.now()) {}

    void begin() { end_ = clock_->now() + length_; }
    void wait() const;

private:
    Clock* clock_;
    Duration length_;
    Duration end_;
};

} // namespace lp55::pixels
