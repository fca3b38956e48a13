// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace lp55::pixels {

/// A kind of addressable LED.
struct LedChip {
    std::string_view name;
    std::uint8_t id; ///< As the ledchain driver numbers them.
    std::chrono::nanoseconds zero_high;
    std::chrono::microseconds reset;
    unsigned idle_milliwatts;
    unsigned colour_milliwatts;
    unsigned white_milliwatts;
    bool only_brightest_draws = false; ///< Its colours are in series.
    bool has_16_bits = false;
};

struct LedLayout {
    std::string_view name; ///< The order of the channels on the wire, such as "GRBW".
    std::uint8_t id;

    bool has_white() const { return name.size() == 4; }
};

std::span<const LedChip> led_chips();
std::span<const LedLayout> led_layouts();

struct LedType {
    const LedChip* chip;
    const LedLayout* layout;
    unsigned longest_pause_us = 0; ///< 0 leaves these two to the driver.
    unsigned retries = 0;

    /// Reads "WS2813.GRB", "ws2812.grb.20.5" or an old name such as "SK6812". Throws UsageError.
    static LedType parse(std::string_view text);
    std::string name() const;
    bool operator==(const LedType&) const = default;
};

} // namespace lp55::pixels
