// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

/// LEDs that are driven frame by frame.
namespace lp55::pixels {

/// The values are as the eye sees them, as in an image file, and are not multiplied by alpha.
struct Pixel {
    std::uint8_t r = 0;
    std::uint8_t g = 0;
    std::uint8_t b = 0;
    std::uint8_t a = 0;

    bool operator==(const Pixel&) const = default;
};

/// `value` times `factor` / 255, nearly; exact for a factor of 0 or 255.
constexpr std::uint8_t dim(unsigned value, unsigned factor) {
    return static_cast<std::uint8_t>(value * (factor + 1) >> 8);
}

/// What an LED shows for a pixel: its colour dimmed by its alpha, and opaque.
constexpr Pixel over_black(Pixel pixel) {
    return {dim(pixel.r, pixel.a), dim(pixel.g, pixel.a), dim(pixel.b, pixel.a), 255};
}

/// parse_rgba(), as a pixel.
std::optional<Pixel> parse_colour(std::string_view text);

struct Size {
    int width = 0;
    int height = 0;

    std::size_t area() const {
        return static_cast<std::size_t>(width) * static_cast<std::size_t>(height);
    }
    bool operator==(const Size&) const = default;
};

struct Point {
    int x = 0;
    int y = 0;

    bool operator==(const Point&) const = default;
};

inline constexpr int max_side = 65'535;
inline constexpr std::size_t max_area = std::size_t{2048} * 2048;

/// A picture. Row 0 is the bottom one.
class Frame {
public:
    Frame() = default;
    /// Throws Error if that is more than max_side or max_area allow.
    explicit Frame(Size size, Pixel fill = {});

    Size size() const { return size_; }
    bool contains(int x, int y) const {
        return x >= 0 && y >= 0 && x < size_.width && y < size_.height;
    }
    Pixel& at(int x, int y) { return pixels_[index(x, y)]; }
    const Pixel& at(int x, int y) const { return pixels_[index(x, y)]; }
    std::span<Pixel> row(int y) { return pixels().subspan(index(0, y), index(0, 1)); }
    std::span<const Pixel> row(int y) const { return pixels().subspan(index(0, y), index(0, 1)); }
    std::span<Pixel> pixels() { return pixels_; }
    std::span<const Pixel> pixels() const { return pixels_; }

    bool operator==(const Frame&) const = default;

private:
    std::size_t index(int x, int y) const {
        return Size{size_.width, y}.area() + static_cast<std::size_t>(x);
    }

    Size size_;
    std::vector<Pixel> pixels_;
};

} // namespace lp55::pixels
