// SPDX-License-Identifier: GPL-2.0-only
// A pixel of the frame covers a box of the content. Where that is not one whole pixel, their light
// is averaged: as power, since that is what adds up, and not as brightness.
#include "pixels/curve.hpp"
#include "pixels/scenes/view.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lp55::pixels {
namespace {

/// Positions have eight bits of fraction.
constexpr int one = 256;
constexpr int largest_box = 16 * one;

struct PowerTables {
    PowerTables() {
        const Curve curve;
        for (unsigned level = 0; level < 256; ++level)
            power[level] = curve(static_cast<std::uint8_t>(level));
        unsigned level = 0;
        for (std::size_t value = 0; value < brightness.size(); ++value) {
            while (level < 255 && 2 * value > std::size_t{power[level]} + power[level + 1])
                ++level;
            brightness[value] = static_cast<std::uint8_t>(level);
        }
    }

    std::array<std::uint16_t, 256> power{};
    std::array<std::uint8_t, 65536> brightness{}; ///< The nearest.
};

const PowerTables& tables() {
    static const PowerTables made;
    return made;
}

class Average {
public:
    void add(Pixel pixel, int area) {
        const double weight = static_cast<double>(area) * pixel.a;
        area_ += area;
        weight_ += weight;
        r_ += weight * tables_.power[pixel.r];
        g_ += weight * tables_.power[pixel.g];
        b_ += weight * tables_.power[pixel.b];
    }

    Pixel result() const {
        if (weight_ == 0)
            return {};
        const auto level = [&](double power) {
            return tables_.brightness[static_cast<std::uint16_t>(power / weight_)];
        };
        return {level(r_), level(g_), level(b_),
                static_cast<std::uint8_t>((2 * weight_ + area_) / (2 * area_))};
    }

private:
    const PowerTables& tables_ = tables();
    double area_ = 0;
    double weight_ = 0;
    double r_ = 0;
    double g_ = 0;
    double b_ = 0;
};

/// A stretch of one axis of the content.
struct Stretch {
    Stretch(double position, int length, bool subsamples) {
        constexpr double furthest = 1 << 28;
        const auto begin = static_cast<std::int64_t>(
            std::floor(std::clamp(position, -furthest, furthest) * one + 0.5));
        first = static_cast<int>((subsamples ? begin : begin + length / 2) >> 8);
        offset = subsamples ? static_cast<int>(begin & (one - 1)) : 0;
        size = subsamples ? length : one;
    }

    int count() const { return (offset + size + one - 1) / one; }
    int share_of(int index) const {
        return std::min(offset + size, (index + 1) * one) - std::max(offset, index * one);
    }

    int first;
    int offset;
    int size;
};

/// With no zoom or rotation, every pixel of a row is made alike from the same two rows.
void sample_shifted(View& view, Stage& stage, const Stretch& across, const Stretch& upwards,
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
    const int right = across.offset;
    const int up = upwards.offset;
    const std::size_t next = right != 0 ? 1 : 0;
    for (std::size_t i = 0; i < out.size(); ++i) {
        if (low[i] == low[i + next] && low[i] == high[i] && low[i] == high[i + next]) {
            out[i] = low[i];
            continue;
        }
        Average average;
        average.add(low[i], (one - right) * (one - up));
        average.add(low[i + next], right * (one - up));
        if (up != 0) {
            average.add(high[i], (one - right) * up);
            average.add(high[i + next], right * up);
        }
        out[i] = average.result();
    }
}

Pixel sample_box(View& view, Stage& stage, const Stretch& across, const Stretch& upwards) {
    std::array<Pixel, largest_box / one + 1> pixels;
    const Row row = Row(pixels).first(static_cast<std::size_t>(across.count()));
    Average average;
    for (int line = 0; line < upwards.count(); ++line) {
        stage.count_work(row.size());
        view.draw_content(across.first, upwards.first + line, row);
        if (row.size() == 1 && upwards.count() == 1)
            return row[0];
        for (int i = 0; i < across.count(); ++i)
            average.add(row[static_cast<std::size_t>(i)],
                        across.share_of(i) * upwards.share_of(line));
    }
    return average.result();
}

} // namespace

void sample_content(View& view, Stage& stage, int x, int y, int step_x, int step_y, Row out) {
    const Look& look = view.look();
    stage.count_work(out.size());
    if (step_y == 0 && look.rotation == 0 && look.zoom_x == 1 && look.zoom_y == 1) {
        const int leftmost = step_x > 0 ? x : x + 1 - static_cast<int>(out.size());
        sample_shifted(view, stage, {leftmost + look.scroll_x, one, look.subsamples},
                       {y + look.scroll_y, one, look.subsamples}, out);
        if (step_x < 0)
            std::ranges::reverse(out);
        return;
    }
    if (look.zoom_x == 0 || look.zoom_y == 0)
        return void(std::ranges::fill(out, Pixel()));
    const double sine = std::sin(look.rotation * std::numbers::pi / 180);
    const double cosine = std::cos(look.rotation * std::numbers::pi / 180);
    const auto box = [](double zoom) {
        return static_cast<int>(std::lround(std::clamp<double>(one / zoom, 1, largest_box)));
    };
    const int width = box(look.zoom_x);
    const int height = box(look.zoom_y);
    for (Pixel& pixel : out) {
        pixel = sample_box(
            view, stage,
            {(x * cosine - y * sine) / look.zoom_x + look.scroll_x, width, look.subsamples},
            {(x * sine + y * cosine) / look.zoom_y + look.scroll_y, height, look.subsamples});
        x += step_x;
        y += step_y;
    }
}

} // namespace lp55::pixels
