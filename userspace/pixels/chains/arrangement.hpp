// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/chains/section.hpp"

#include <vector>

namespace lp55::pixels {

/// Sections of LED chains, each at its place in one picture.
class Arrangement {
public:
    /// What one LED shows.
    struct LedPosition {
        int x;
        int y;
        std::size_t section; ///< Among sections().
    };

    struct Chain {
        LedType type;
        std::string device;
        std::vector<std::optional<LedPosition>> leds; ///< Empty for one that no section has.
    };

    /// Takes an initialization string, or "none". A device that is there already gets a further
    /// section, which wins where it names the same LEDs. Throws UsageError, and then changes
    /// nothing.
    void add(std::string_view initialization);

    /// The size from the origin to the furthest LED.
    Size size() const { return size_; }
    const std::vector<Section>& sections() const { return sections_; }
    const std::vector<Chain>& chains() const { return chains_; }

private:
    std::vector<Section> sections_;
    std::vector<Chain> chains_;
    Size size_;
    std::size_t led_count_ = 0;
};

/// A grid of the LEDs' numbers, top row first.
std::string draw_map(const Arrangement& arrangement);

} // namespace lp55::pixels
