// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/chip.hpp"
#include "isa/current.hpp"
#include "isa/led.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

/// The values are those of a device tree's `color` property.
enum class LedColour : std::uint8_t { white, red, green, blue, amber, violet, yellow };

/// What each output gives after a reset: 17.5 mA.
inline constexpr Current reset_current{175};

struct BoardLed {
    std::string name; ///< As under /sys/class/leds, such as "lp5523:r".
    Led output;
    LedColour colour = LedColour::white;
    Current current;
    Current max_current;

    /// What follows the last colon.
    std::string_view short_name() const;
};

/// What is seen as one light: an LED, or the three of an RGB LED.
struct Lamp {
    std::string name;
    LedMask outputs;
};

/// What is wired to a chip's outputs.
struct Board {
    std::string name;
    std::vector<BoardLed> leds;
    std::vector<Lamp> rgb_lamps = {};
    bool knows_limits = true; ///< If not, each max_current is only a cautious choice.

    LedMask wired() const;
    /// The RGB lamps, and one for each other LED, in the order of their outputs.
    std::vector<Lamp> lamps() const;

    /// Null if nothing is wired to `output`.
    const BoardLed* find(Led output) const;

    /// Reads nine digits, "none", "all", or a list of names and outputs such as "r,g,D1".
    /// Throws UsageError.
    LedMask parse_leds(std::string_view text) const;

    /// The short name of what is wired to an output, or else "D7".
    std::string label(Led output) const;
    /// "g,r", or "none".
    std::string describe(LedMask mask) const;
    /// "D7 r", or "D7" if that is all its name.
    std::string full_label(Led output) const;
    /// "D6 g, D7 r", or "none".
    std::string describe_outputs(LedMask mask) const;
};

/// Nokia's N900: six keyboard LEDs, and blue, green and red on D5, D6 and D7.
const Board& n900_board();

/// "n900", "sparkfun" or "plain". Throws UsageError.
const Board& find_board(std::string_view name);

/// For a chip with one output for each engine: D1 to D3 stand for those of engines 1 to 3.
Board basic_board(const Chip& chip);
/// A chip's outputs, when nothing is known of what is wired to them. Those of the LP5521 and
/// LP5562 are red, green, blue and white, from D1 on.
Board bare_board(const Chip& chip);

} // namespace lp55
