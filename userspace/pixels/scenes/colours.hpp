// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/frame.hpp"

namespace lp55::pixels {

class Properties;

/// Hue in degrees, and the others from 0 to 1.
struct Hsb {
    double hue = 0;
    double saturation = 0;
    double brightness = 0;

    static Hsb of(Pixel pixel);
    Pixel pixel(std::uint8_t alpha = 255) const;
    bool operator==(const Hsb&) const = default;
};

/// A colour in both forms, so that turning its hue loses nothing to rounding.
struct Colour {
    Colour() = default;
    explicit Colour(Pixel given) : pixel(given), hsb(Hsb::of(given)) {}

    Pixel pixel;
    Hsb hsb;

    /// The key `name`, and its knobs `name`.r, `name`.hue and so on.
    void describe(Properties& properties, const std::string& name);
    bool operator==(const Colour&) const = default;
};

/// How a colour changes along a view.
struct Gradients {
    struct One {
        double amount = 0;
        unsigned mode = 0;
        /// Returns a value from -range to range, for a place from 0 to 1.
        double change(double place, double range) const;
    };

    One brightness;
    One hue;
    One saturation;
    double cycles = 1;
    double zoom = 1;
    bool wraps = false;
    bool radial = true;
    bool fades_to_transparent = true;

    void describe(Properties& properties);
    bool is_flat() const {
        return brightness.amount == 0 && hue.amount == 0 && saturation.amount == 0;
    }
    /// Returns one entry of a table of that many.
    Pixel at(std::size_t entry, std::size_t entries, const Colour& colour) const;
    /// Makes `table` that many entries long.
    void fill(std::vector<Pixel>& table, std::size_t entries, const Colour& colour) const;
};

} // namespace lp55::pixels
