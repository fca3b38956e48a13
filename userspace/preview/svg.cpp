// SPDX-License-Identifier: GPL-2.0-only
#include "base/source.hpp"
#include "base/strings.hpp"
#include "preview/binned_sink.hpp"
#include "preview/colour.hpp"
#include "preview/markup.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace lp55::preview {
namespace {

constexpr int columns = 720;
constexpr int left = 84;
constexpr int right = 36;
constexpr int top = 40;
constexpr int band_height = 10;
constexpr int lamp_height = 22;
constexpr int curve_height = 34;
constexpr int gap = 10;
constexpr int axis_height = 26;

std::string css(Rgb colour) {
    return fmt::format("#{:02x}{:02x}{:02x}", colour.red, colour.green, colour.blue);
}

/// The first of 1, 2, 5, 10, ... (in minutes and hours too) that gives eight marks at most.
double mark_spacing(double seconds) {
    const double unit = seconds >= 8 * 3600 ? 3600 : seconds >= 8 * 60 ? 60 : 1;
    const double decade = unit * std::pow(10, std::floor(std::log10(seconds / unit / 8)));
    for (const double factor : {1, 2, 5})
        if (seconds / (decade * factor) <= 8)
            return decade * factor;
    return decade * 10;
}

class Svg final : public BinnedSink {
public:
    Svg(ByteSink& sink, const Subject& shown) : BinnedSink(sink, shown, columns) {}

private:
    void draw(const Bin& bin) override { bins_.push_back(bin); }

    void close() override {
        for (const auto& lamp : subject.board.lamps()) {
            if ((lamp.outputs & subject.leds).leds().size() < 2)
                continue;
            label(lamp.name, lamp_height);
            band(lamp.outputs, lamp_height);
            y_ += gap;
        }
        for (const Led led : subject.leds.leds()) {
            label(subject.board.full_label(led), curve_height + band_height);
            curve(led);
            band(LedMask(led), band_height);
            y_ += gap;
        }
        output.write(fmt::format(
            R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="12">
<title>{2}</title>
<rect width="{0}" height="{1}" rx="6" fill="#16181d"/>
<text x="{3}" y="24" fill="#e6e6e6" font-size="14">{2}</text>
{4}{5}</svg>
)",
            left + columns + right, y_ + axis_height, as_markup(subject.title), left, axis(),
            body_));
    }

    void label(const std::string& text, int height) {
        body_ += fmt::format(R"(<text x="{}" y="{}" fill="#c8c8c8" text-anchor="end">{}</text>)"
                             "\n",
                             left - 10, y_ + height / 2 + 4, as_markup(text));
    }

    void band(LedMask outputs, int height) {
        const auto colour_at = [&](int column) {
            return mixed_colour(subject.board, outputs, bins_[static_cast<std::size_t>(column)]);
        };
        body_ += R"(<g shape-rendering="crispEdges">)";
        for (int first = 0, end = 1; first < columns; first = end++) {
            while (end < columns && colour_at(end) == colour_at(first))
                ++end;
            body_ += fmt::format(R"(<path d="M{} {}h{}v{}H{}" fill="{}"/>)", left + first, y_,
                                 end - first, height, left + first, css(colour_at(first)));
        }
        body_ += "</g>\n";
        y_ += height;
    }

    void curve(Led led) {
        const auto y_of = [&](Level level) {
            return y_ + curve_height - 2 - level * (curve_height - 3) / 255.0;
        };
        Level level = bins_.front()[led].first;
        std::string path = fmt::format("M{} {:.1f}", left, y_of(level));
        for (int column = 0; column < columns; ++column) {
            const LevelRange& spread = bins_[static_cast<std::size_t>(column)][led];
            if (spread.low == level && spread.high == level)
                continue;
            path += fmt::format("H{}", left + column);
            const bool rising = spread.last >= spread.first;
            for (const Level next : {rising ? spread.low : spread.high,
                                     rising ? spread.high : spread.low, spread.last})
                if (std::exchange(level, next) != next)
                    path += fmt::format("V{:.1f}", y_of(next));
        }
        body_ += fmt::format(
            R"(<path d="{}H{}" fill="none" stroke="{}" stroke-width="1.3" stroke-linejoin="round"/>)"
            "\n",
            path, left + columns, css(full_colour(subject.board, led)));
        y_ += curve_height;
    }

    std::string axis() const {
        const double seconds = std::chrono::duration<double>(subject.length).count();
        const double spacing = mark_spacing(seconds);
        std::string marks;
        for (int mark = 0; mark * spacing <= seconds * (1 + 1e-9); ++mark)
            marks += fmt::format(
                R"(<path d="M{0:.1f} {1}V{2}" stroke="#343842"/><text x="{0:.1f}" y="{3}" fill="#9a9fa8" text-anchor="middle">{4}</text>)"
                "\n",
                left + columns * mark * spacing / seconds, top - 4, y_ - 4, y_ + 11,
                mark == 0 ? "0" : format_duration(std::chrono::duration<double>(mark * spacing)));
        return marks;
    }

    std::vector<Bin> bins_;
    std::string body_;
    int y_ = top;
};

} // namespace

Sink svg(ByteSink& output, const Subject& subject) {
    return std::make_unique<Svg>(output, subject);
}

} // namespace lp55::preview
