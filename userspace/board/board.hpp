// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/led_colour.hpp"
#include "isa/chip.hpp"
#include "isa/current.hpp"
#include "isa/dimming.hpp"
#include "isa/led.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace lp55 {

/// What each output gives after a reset: 17.5 mA.
inline constexpr Current reset_current{175};

/// What any indicator LED can bear: 5 mA.
inline constexpr Current safe_current{50};

struct BoardLed {
    /// The name under /sys/class/leds, such as "lp5523:r". The outputs of a multicolor LED share
    /// one. Empty if it is not known.
    std::string name;
    Led output;
    LedColour colour = LedColour::white;
    Current current = safe_current; ///< The device tree's led-cur.
    Current max_current = {};       ///< Its max-cur, or 0 if the rating is not known.
    std::string own_name = {}; ///< For an output of a multicolor LED that has a name to itself.

    /// What follows the last colon of `name`.
    std::string_view short_name() const;
};

/// What is seen as one light: an LED, or the outputs of an RGB LED.
struct Lamp {
    std::string name;
    LedMask outputs;
};

/// What is wired to the outputs of one chip.
struct Board {
    std::string name;
    std::vector<BoardLed> leds; ///< In the order of their outputs.
    std::vector<Lamp> rgb_lamps = {};
    bool knows_wiring = true;          ///< If not, `leds` are only the chip's bare outputs.
    Dimming dimming = Dimming::linear; ///< How previews turn levels into light.
    bool is_named_after_chip = false;  ///< The kernel's board has only a name such as "2-0032".

    /// Returns text such as "the board 'n900'" or "the chip 2-0032".
    std::string title() const;

    LedMask wired() const;
    /// Whether the chip has an output for each LED.
    bool fits(const Chip& chip) const { return wired().bits() >> chip.output_count() == 0; }
    LedMask of_colour(LedColour colour) const;
    /// The RGB lamps, and one for each other LED, in the order of their outputs.
    std::vector<Lamp> lamps() const;

    /// Returns null if nothing is wired to `output`.
    const BoardLed* find(Led output) const;

    /// Reads nine digits, "none", "all", or a list of names, colours, outputs and ranges such as
    /// "kb1,red,D2..D4". Throws UsageError.
    LedMask parse_leds(std::string_view text) const;

    /// The outputs that one word stands for, or none. The board's own names come first, then
    /// outputs and colours.
    LedMask find_leds(std::string_view word) const;
    /// The words for find_leds() that are identifiers, in lower case.
    std::vector<std::string> led_names() const;

    /// The shortest name that only this output has, or else "D7". parse_leds() reads it back.
    std::string label(Led output) const;
    /// Returns text such as "g,r", or "none".
    std::string describe(LedMask mask) const;
    /// Returns text such as "D7 r", or "D7" if that is all its name.
    std::string full_label(Led output) const;
    /// Returns text such as "D6 g, D7 r", or "none".
    std::string describe_outputs(LedMask mask) const;
};

/// The outputs from `first` to `last`, in that direction. Empty unless each is one output.
std::vector<Led> led_range(LedMask first, LedMask last);

/// Returns the name in lower case, and with '_' for what cannot stand in a name in source.
std::string as_identifier(std::string_view name);

/// Returns text such as "D7".
std::string output_name(Led output);

/// Says which of `leds` are other LEDs on `actual` than on `intended`, as in "D1 has no LED
/// instead of the green LED 'g1'". Empty if none is, or if either's wiring is not known.
std::vector<std::string> wiring_differences(const Board& intended, const Board& actual,
                                            LedMask leds);

/// Returns "linear" or "log".
std::string_view to_string(Dimming dimming);

} // namespace lp55
