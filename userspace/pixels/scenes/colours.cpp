// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/colours.hpp"

#include "pixels/scenes/properties.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace lp55::pixels {
namespace {

enum Mode : unsigned {
    square = 1,
    linear,
    sine,
    cosine,
    logarithmic,
    exponential,
    curve_bits = 7,
    inverted = 8,
    cyclic = 16,
    oscillating = 32,
    unlimited = 48,
};

std::uint8_t to_byte(double share) {
    // This rounds as std::lround() does, without a call.
    return static_cast<std::uint8_t>((static_cast<int>(std::clamp(share, 0.0, 1.0) * 510) + 1) / 2);
}

double folded(double position, unsigned repeat) {
    if (repeat == cyclic)
        return position - std::floor(position);
    if (repeat == oscillating)
        return 1 - std::abs(std::fmod(position, 2) - 1);
    return repeat == unlimited ? position : std::min(position, 1.0);
}

double level_at(double position, unsigned curve) {
    constexpr double exponent = 4;
    switch (curve) {
    case square:
        return position > 0.5 ? 1 : 0;
    case sine:
        return (1 + std::sin(std::numbers::pi * position)) / 2;
    case cosine:
        return (1 - std::cos(std::numbers::pi * position)) / 2;
    case logarithmic:
        return std::log1p(position * std::expm1(exponent)) / exponent;
    case exponential:
        return std::expm1(exponent * std::min(position, 10.0)) / std::expm1(exponent);
    default:
        return position;
    }
}

} // namespace

Hsb Hsb::of(Pixel pixel) {
    const double r = pixel.r;
    const double g = pixel.g;
    const double b = pixel.b;
    const double most = std::max({r, g, b});
    const double spread = most - std::min({r, g, b});
    if (spread == 0)
        return {0, 0, most / 255};
    const double sixths = most == r   ? (g - b) / spread
                          : most == g ? 2 + (b - r) / spread
                                      : 4 + (r - g) / spread;
    return {std::fmod(sixths * 60 + 360, 360), spread / most, most / 255};
}

Pixel Hsb::pixel(std::uint8_t alpha) const {
    const double sixths = (hue / 360 - std::floor(hue / 360)) * 6;
    const auto channel = [&](double offset) {
        const double place = offset + sixths < 6 ? offset + sixths : offset + sixths - 6;
        const double taken = std::clamp(std::min(place, 4 - place), 0.0, 1.0);
        return to_byte(std::clamp(brightness, 0.0, 1.0) *
                       (1 - std::clamp(saturation, 0.0, 1.0) * taken));
    };
    return {channel(5), channel(3), channel(1), alpha};
}

void Colour::describe(Properties& properties, const std::string& name) {
    properties.add(name, [this](const Node& node) { *this = Colour(node.colour()); });
    for (const auto& part :
         {std::pair{".r", &Pixel::r}, {".g", &Pixel::g}, {".b", &Pixel::b}, {".a", &Pixel::a}})
        properties.add_knob(name + part.first, {0, 255, [this, part] { return pixel.*part.second; },
                                                [this, part](double value) {
                                                    pixel.*part.second = to_byte(value / 255);
                                                    if (part.second != &Pixel::a)
                                                        hsb = Hsb::of(pixel);
                                                }});
    for (const auto& part : {std::pair{".hue", &Hsb::hue},
                             {".saturation", &Hsb::saturation},
                             {".brightness", &Hsb::brightness}}) {
        const bool is_hue = part.second == &Hsb::hue;
        properties.add_knob(name + part.first, {is_hue ? -1e6 : 0, is_hue ? 1e6 : 1,
                                                [this, part] { return hsb.*part.second; },
                                                [this, part](double value) {
                                                    hsb.*part.second = value;
                                                    pixel = hsb.pixel(pixel.a);
                                                }});
    }
}

double Gradients::One::change(double place, double range) const {
    if (amount == 0 || (mode & curve_bits) == 0)
        return 0;
    const double level =
        level_at(folded(std::abs(amount) * place, mode & unlimited), mode & curve_bits);
    return std::copysign(range, amount) * ((mode & inverted) != 0 ? 1 - level : level);
}

void Gradients::describe(Properties& properties) {
    for (const auto& each :
         {std::pair{"brightness", &brightness}, {"hue", &hue}, {"saturation", &saturation}}) {
        const std::string name = each.first;
        properties.add_number(name + "_gradient", each.second->amount, -1000, 1000);
        properties.add(name + "_mode", [each](const Node& node) {
            each.second->mode = node.bits({{"none", 0},
                                           {"square", square},
                                           {"linear", linear},
                                           {"sin", sine},
                                           {"cos", cosine},
                                           {"log", logarithmic},
                                           {"exp", exponential},
                                           {"inverted", inverted},
                                           {"norepeat", 0},
                                           {"cyclic", cyclic},
                                           {"oscillating", oscillating},
                                           {"unlimited", unlimited}});
        });
    }
    properties.add_number("effect_cycles", cycles, 0, 1000);
    properties.add_number("effect_zoom", zoom, -1000, 1000);
    properties.add_flag("effect_wrap", wraps);
    properties.add_flag("radial", radial);
    properties.add_flag("transparent_fade", fades_to_transparent);
}

Pixel Gradients::at(std::size_t entry, std::size_t entries, const Colour& colour) const {
    if (is_flat())
        return colour.pixel;
    const double place = cycles * static_cast<double>(entry) / static_cast<double>(entries);
    Hsb shade{colour.hsb.hue + hue.change(place, 360),
              colour.hsb.saturation + saturation.change(place, 1),
              colour.hsb.brightness + brightness.change(place, 1)};
    const std::uint8_t alpha =
        fades_to_transparent ? dim(colour.pixel.a, to_byte(std::exchange(shade.brightness, 1)))
                             : colour.pixel.a;
    return shade.pixel(alpha);
}

void Gradients::fill(std::vector<Pixel>& table, std::size_t entries, const Colour& colour) const {
    table.assign(entries, colour.pixel);
    if (!is_flat())
        for (std::size_t i = 0; i < entries; ++i)
            table[i] = at(i, entries, colour);
}

} // namespace lp55::pixels
