// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/bridge.hpp"

namespace lp55::rpbp {

/// How the host's bytes are laid out. In each case the strip is sent G, R, B and no more.
enum class PixelFormat : std::uint8_t { grb, rgb, grbw };

enum class LedOpcode : std::uint8_t { get_info, configure, write, clear };

constexpr std::size_t bytes_per_pixel(PixelFormat format) {
    return format == PixelFormat::grbw ? 4 : 3;
}

/// How long the bridge holds the line low after a frame, before it answers.
inline constexpr Duration led_latch = std::chrono::microseconds(80);

/// All zeros from a firmware that was built without LEDs.
struct LedInfo {
    unsigned outputs = 0;
    unsigned data_pin = 0;
    PixelFormat format{};
    std::size_t pixels = 0;
    std::size_t max_pixels = 0;
};

/// A bridge's output for addressable LEDs. All but info() shift the whole frame buffer out, and
/// return once it is latched. Failures are as for Bridge::command().
class BridgeLeds {
public:
    explicit BridgeLeds(std::shared_ptr<Bridge> bridge) : bridge_(std::move(bridge)) {}

    LedInfo info();
    /// Leaves the strip dark.
    void configure(PixelFormat format, std::size_t pixels);
    /// `offset` is in bytes. What exceeds the bridge's max_msg_len goes in several commands, and
    /// the strip then shows each as it comes: the protocol has no way to hold a frame back.
    void write(std::size_t offset, ByteView bytes);
    void clear();

private:
    std::shared_ptr<Bridge> bridge_;
};

} // namespace lp55::rpbp
