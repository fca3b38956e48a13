// SPDX-License-Identifier: GPL-2.0-only
// A pixel of the frame covers a box of the content. Where that is not one whole pixel, their light
// is averaged: as power, since that is what adds up, and not as brightness.
#include "pixels/power.hpp"
#include "pixels/scenes/view.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace lp55::pixels {
namespace {

/// Positions have eight bits of fraction.
constexpr int one = 256;
constexpr int largest_box = 16 * one;

/// Alpha dims a pixel's brightness, so it is averaged as power too.
class Average {
public:
    explicit Average(const PowerScale& scale) : scale_(scale) {}

    void add(Pixel pixel, int area) {
        if (pixel.a == 0)
            return;
        const double weight = area * scale_.power(pixel.a);
        weight_ += weight;
        r_ += weight * scale_.power(pixel.r);
        g_ += weight * scale_.power(pixel.g);
        b_ += weight * scale_.power(pixel.b);
    }

    /// `area` is the sum of those that were added.
    Pixel result(int area) const {
        if (weight_ == 0)
            return {};
        return {level(r_ / weight_), level(g_ / weight_), level(b_ / weight_),
                level(weight_ / area)};
    }

private:
    /// p44lrgraphics rounds power down to eight bits, which makes faint edges darker. To look the
    /// same, this takes off what that does on average, half a step, but spares most of a dim pixel.
    std::uint8_t level(double power) const {
        return scale_.brightness(power - std::min(128.0, power * 0.1875));
    }

    const PowerScale& scale_;
    double weight_ = 0;
    double r_ = 0;
    double g_ = 0;
    double b_ = 0;
};

/// Averages a box of one pixel's size that lies `right` and `up` into a square of four: the lower
/// two, and then the upper two.
inline Pixel interpolate(const PowerScale& scale, std::array<Pixel, 4> square, int right, int up) {
    const auto word = [&](std::size_t i) { return std::bit_cast<std::uint32_t>(square[i]); };
    if (word(0) == word(1) && word(0) == word(2) && word(0) == word(3))
        return square[0];
    Average average(scale);
    average.add(square[0], (one - right) * (one - up));
    average.add(square[1], right * (one - up));
    if (up != 0) {
        average.add(square[2], (one - right) * up);
        average.add(square[3], right * up);
    }
    return average.result(one * one);
}

/// The pixels that a box covers on one axis of the content.
struct Interval {
    Interval(double position, int length, bool subsamples) {
        // The bias makes the conversion round down, for less than std::floor() costs.
        constexpr std::int64_t bias = std::int64_t{1} << 36;
        constexpr double furthest = 1 << 28;
        const auto begin = static_cast<std::int64_t>(
                               std::clamp(position, -furthest, furthest) * one + (bias + 0.5)) -
                           bias;
        first = static_cast<int>((subsamples ? begin : begin + length / 2) >> 8);
        offset = subsamples ? static_cast<int>(begin & (one - 1)) : 0;
        size = subsamples ? length : one;
    }

    int count() const { return (offset + size + one - 1) >> 8; }
    int share_of(int index) const {
        return std::min(offset + size, (index + 1) * one) - std::max(offset, index * one);
    }

    int first;
    int offset;
    int size;
};

/// With no zoom or rotation, every pixel of a row is made alike from the same two rows.
void sample_shifted(View& view, Stage& stage, const Interval& across, const Interval& upwards,
                    Row out) {
    if (across.offset == 0 && upwards.offset == 0)
        return view.draw_content(across.first, upwards.first, out);
    stage.count_work(out.size() * 2);
    std::array<std::array<Pixel, longest_row + 1>, 2> rows;
    for (int i = 0; i < upwards.count(); ++i) {
        const Row row = Row(rows[static_cast<std::size_t>(i)]).first(out.size() + 1);
        view.draw_content(across.first, upwards.first + i, row.first(out.size()));
        view.draw_content(across.first + static_cast<int>(out.size()), upwards.first + i,
                          row.last(1));
    }
    const Pixel* low = rows[0].data();
    const Pixel* high = rows[upwards.offset != 0 ? 1 : 0].data();
    const std::size_t next = across.offset != 0 ? 1 : 0;
    const PowerScale& scale = PowerScale::get();
    for (std::size_t i = 0; i < out.size(); ++i)
        out[i] = interpolate(scale, {low[i], low[i + next], high[i], high[i + next]}, across.offset,
                             upwards.offset);
}

/// `content` returns the pixel at a point.
template <typename Content>
Pixel sample_box(const PowerScale& scale, const Content& content, const Interval& across,
                 const Interval& upwards) {
    const int x = across.first;
    const int y = upwards.first;
    const int columns = across.count();
    const int rows = upwards.count();
    if (columns == 1 && rows == 1)
        return content(x, y);
    if (across.size == one && upwards.size == one) {
        const int right = x + columns - 1;
        const int top = y + rows - 1;
        return interpolate(scale,
                           {content(x, y), content(right, y), content(x, top), content(right, top)},
                           across.offset, upwards.offset);
    }
    const Pixel first = content(x, y);
    bool is_uniform = true;
    Average average(scale);
    for (int row = 0; row < rows; ++row)
        for (int column = 0; column < columns; ++column) {
            const Pixel pixel = content(x + column, y + row);
            is_uniform &= pixel == first;
            average.add(pixel, across.share_of(column) * upwards.share_of(row));
        }
    return is_uniform ? first : average.result(across.size * upwards.size);
}

template <typename Content>
void sample_transformed(const Appearance& look, Stage& stage, const Content& content, Point at,
                        Point step, Row out) {
    // p44lrgraphics keeps eight bits of these, which shows far from the centre.
    const double angle = look.rotation * std::numbers::pi / 180;
    const double sine = std::trunc(std::sin(angle) * one) / one;
    const double cosine = std::trunc(std::cos(angle) * one) / one;
    const auto box = [](double zoom) {
        return static_cast<int>(std::lround(std::clamp<double>(one / zoom, 1, largest_box)));
    };
    const int width = box(look.zoom_x);
    const int height = box(look.zoom_y);
    stage.count_work(out.size() * Size{width / one + 1, height / one + 1}.area());
    const PowerScale& scale = PowerScale::get();
    for (Pixel& pixel : out) {
        pixel = sample_box(
            scale, content,
            {(at.x * cosine - at.y * sine) / look.zoom_x + look.scroll_x, width, look.subsamples},
            {(at.x * sine + at.y * cosine) / look.zoom_y + look.scroll_y, height, look.subsamples});
        at = {at.x + step.x, at.y + step.y};
    }
}

} // namespace

void View::sample_content(Point first, Point step, Row out) {
    stage_.count_work(out.size());
    if (step.y == 0 && !look_.is_transformed()) {
        const int leftmost = step.x > 0 ? first.x : first.x + 1 - static_cast<int>(out.size());
        sample_shifted(*this, stage_, {leftmost + look_.scroll_x, one, look_.subsamples},
                       {first.y + look_.scroll_y, one, look_.subsamples}, out);
        if (step.x < 0)
            std::ranges::reverse(out);
        return;
    }
    const auto draw = [this](Point origin, Row run) {
        stage_.count_work(run.size());
        draw_content(origin.x, origin.y, run);
    };
    const auto cached = [&](int x, int y) { return content_cache_.at(x, y, draw); };
    const auto uncached = [&](int x, int y) {
        Pixel pixel;
        draw({x, y}, {&pixel, 1});
        return pixel;
    };
    if (look_.zoom_x == 0 || look_.zoom_y == 0)
        fill_row(out, Pixel());
    else if (content_cache_.capacity() > 0)
        sample_transformed(look_, stage_, cached, first, step, out);
    else
        sample_transformed(look_, stage_, uncached, first, step, out);
}

} // namespace lp55::pixels
