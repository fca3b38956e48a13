// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/pixel_interpreter.hpp"

#include "pixels/curve.hpp"
#include "pixels/scenes/stack.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lp55::test {
namespace {

using namespace pixels;

const Curve curve;

Pixel pixel_of(View& view, int x, int y);

Pixel blended(View& stack, int x, int y) {
    const auto& layers = stack.children();
    unsigned left = 255;
    std::array<unsigned, 3> light{};
    const auto add = [&](Pixel pixel) {
        const unsigned share = dim(pixel.a, left);
        light = {light[0] + dim(pixel.r, share), light[1] + dim(pixel.g, share),
                 light[2] + dim(pixel.b, share)};
        left -= share;
    };
    const auto rank = [&](std::size_t i) { return std::pair(layers[i]->pose().z_order, i); };
    for (std::size_t above = layers.size(), done = 0; done < layers.size() && left > 0; ++done) {
        std::size_t top = layers.size();
        for (std::size_t i = 0; i < layers.size(); ++i)
            if ((above == layers.size() || rank(i) < rank(above)) &&
                (top == layers.size() || rank(i) > rank(top)))
                top = i;
        add(pixel_of(*layers[above = top], x, y));
    }
    add(stack.look().background.pixel);
    const unsigned alpha = 255 - left;
    const auto boosted = [&](unsigned value) {
        return static_cast<std::uint8_t>(
            alpha == 0 ? 0 : std::min(255U, value * (65025 / alpha + 1) / 256));
    };
    return {boosted(light[0]), boosted(light[1]), boosted(light[2]),
            static_cast<std::uint8_t>(alpha)};
}

Pixel content_of(View& view, int x, int y) {
    Pixel pixel;
    if (view.children().empty()) {
        view.draw_content(x, y, {&pixel, 1});
    } else if (dynamic_cast<Stack*>(&view) != nullptr) {
        pixel = blended(view, x, y);
    } else if (!view.shown().empty()) {
        pixel = pixel_of(*view.shown().front(), x, y);
        pixel.a = dim(pixel.a, view.children_alpha());
    }
    return pixel;
}

std::uint8_t nearest_brightness(double power) {
    power -= std::min(128.0, power * 3 / 16);
    unsigned level = 0;
    for (unsigned bit = 128; bit > 0; bit /= 2)
        if (2 * std::floor(power) > curve(level + bit - 1) + curve(level + bit))
            level += bit;
    return level;
}

Pixel averaged(View& view, double x, double y, double width, double height) {
    if (!view.look().subsamples)
        return content_of(view, std::floor(x + width / 2), std::floor(y + height / 2));
    const Pixel first = content_of(view, std::floor(x), std::floor(y));
    if (x + width <= std::floor(x) + 1 && y + height <= std::floor(y) + 1)
        return first;
    bool is_uniform = true;
    double weight = 0;
    std::array<double, 3> power{};
    for (int row = std::floor(y); row < y + height; ++row)
        for (int column = std::floor(x); column < x + width; ++column) {
            const Pixel pixel = content_of(view, column, row);
            const double share = (std::min(x + width, column + 1.0) - std::max<double>(x, column)) *
                                 (std::min(y + height, row + 1.0) - std::max<double>(y, row)) *
                                 curve(pixel.a);
            is_uniform &= pixel == first;
            weight += share;
            power = {power[0] + share * curve(pixel.r), power[1] + share * curve(pixel.g),
                     power[2] + share * curve(pixel.b)};
        }
    if (is_uniform)
        return first;
    if (weight == 0)
        return {};
    return {nearest_brightness(power[0] / weight), nearest_brightness(power[1] / weight),
            nearest_brightness(power[2] / weight), nearest_brightness(weight / (width * height))};
}

/// Returns false if the point is clipped.
bool frame_point(int& position, int length, unsigned sides) {
    const unsigned beyond = position < 0 ? 1 : position >= length ? 2 : 0;
    if ((sides & beyond) != 0 && length > 0)
        position = (position % length + length) % length;
    return (sides >> 4 & beyond) == 0;
}

Pixel pixel_of(View& view, int x, int y) {
    const Appearance& look = view.look();
    const Pose& pose = view.pose();
    x -= pose.corner().x;
    y -= pose.corner().y;
    if (!frame_point(x, look.frame.width, pose.framing) ||
        !frame_point(y, look.frame.height, pose.framing >> 2))
        return {};
    x = (look.orientation & 2) != 0 ? look.frame.width - 1 - x : x;
    y = (look.orientation & 4) != 0 ? look.frame.height - 1 - y : y;
    if ((look.orientation & 1) != 0)
        std::swap(x, y);
    x -= look.content_x;
    y -= look.content_y;

    Pixel pixel;
    if (look.rotation == 0 && look.zoom_x == 1 && look.zoom_y == 1 && look.scroll_x == 0 &&
        look.scroll_y == 0) {
        pixel = content_of(view, x, y);
    } else {
        const auto fixed = [](double value) { return std::floor(value * 256 + 0.5) / 256; };
        const double sine = std::trunc(256 * std::sin(look.rotation * M_PI / 180)) / 256;
        const double cosine = std::trunc(256 * std::cos(look.rotation * M_PI / 180)) / 256;
        pixel = averaged(view, fixed((x * cosine - y * sine) / look.zoom_x + look.scroll_x),
                         fixed((x * sine + y * cosine) / look.zoom_y + look.scroll_y),
                         fixed(1 / look.zoom_x), fixed(1 / look.zoom_y));
    }
    if (pixel.a == 0)
        pixel = {};
    if (look.inverts_alpha)
        pixel.a = 255 - pixel.a;
    if (look.is_mask)
        pixel = {look.colour.pixel.r, look.colour.pixel.g, look.colour.pixel.b, pixel.a};
    if (pixel.a == 0)
        pixel = look.background.pixel;
    pixel.a = dim(pixel.a, pose.alpha);
    return pixel;
}

} // namespace

void draw_pixel_by_pixel(const Scene& scene, Frame& frame) {
    for (int y = 0; y < frame.size().height; ++y)
        for (int x = 0; x < frame.size().width; ++x)
            frame.at(x, y) = pixel_of(const_cast<View&>(scene.root()), x, y);
}

std::string busy_scene(int side) {
    return fmt::format(R"({{"type": "stack", "dx": {0}, "dy": {0}, "layers": [
        {{"type": "plain", "fullframe": true, "color": "204",
          "animate": {{"property": "color.hue", "from": 0, "to": 360, "time": 5, "cycles": 0}}}},
        {{"type": "life", "generationinterval": 0.1, "addrandom": {2}, "alpha": 150}},
        {{"type": "lightspot", "dx": {0}, "dy": {0}, "content_x": {1}, "content_y": {1}, "content_dx": {1},
          "content_dy": {1}, "color": "f80", "bgcolor": "0000", "brightness_gradient": -1, "brightness_mode": "cos",
          "animate": {{"property": "x", "from": -{1}, "to": {1}, "time": 1, "cycles": 0, "autoreverse": true}}}},
        {{"type": "plain", "fullframe": true, "dy": {1}, "color": "0ff",
          "animate": [{{"property": "y", "to": {1}, "time": 0.7, "cycles": 0, "autoreverse": true}},
                      {{"property": "alpha", "from": 20, "to": 120, "time": 0.3, "cycles": 0}}]}},
        {{"type": "scroller", "step_x": 0.375, "interval": 0.02, "dy": {1}, "scrolledview":
          {{"type": "text", "text": "Five layers ", "framing": "repeatXY"}}}}]}})",
                       side, side / 2, side * side / 2);
}

} // namespace lp55::test
