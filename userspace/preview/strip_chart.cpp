// SPDX-License-Identifier: GPL-2.0-only
#include "preview/binned_sink.hpp"
#include "preview/colour.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::preview {
namespace {

constexpr std::size_t chart_columns = 64;
constexpr std::string_view blinking = "▒";

class StripChart final : public BinnedSink {
public:
    StripChart(ByteSink& sink, const Subject& shown) : BinnedSink(sink, shown, chart_columns) {}

private:
    void draw(const Bin& bin) override {
        bins_.push_back(bin);
        for (const Led led : all_leds) {
            peaks_[led] = std::max(peaks_[led], bin[led].high);
            if (bin[led].high != 0)
                lit_ |= LedMask(led);
        }
    }

    /// A column shows its peak, which hides a gap that is within it, or across its left edge.
    bool hides_gap(Led led, std::size_t column) const {
        const LevelRange& here = bins_[column][led];
        const LevelRange& before = bins_[column > 0 ? column - 1 : 0][led];
        const int across_edge =
            column > 0 ? std::min(before.high, here.high) - std::min(before.last, here.first) : 0;
        return 2 * std::max<int>(here.dip, across_edge) >= peaks_[led];
    }

    std::string strip(Led led) {
        std::string text;
        for (std::size_t column = 0; column < bins_.size(); ++column) {
            const bool blinks = hides_gap(led, column);
            text += blinks ? blinking : level_bar(bins_[column][led].high);
            has_blinking_ |= blinks;
        }
        return text;
    }

    void close() override {
        const auto length = format_duration(subject.length);
        if (lit_.empty()) {
            output.write(fmt::format("No LED was lit in {}.\n", length));
            return;
        }
        std::size_t width = 0;
        for (const Led led : lit_.leds())
            width = std::max(width, subject.board.full_label(led).size());
        for (const Led led : lit_.leds())
            output.write(
                fmt::format("{:<{}} │{}{}{}│\n", subject.board.full_label(led), width,
                            subject.colour ? ansi_foreground(full_colour(subject.board, led)) : "",
                            strip(led), subject.colour ? ansi_reset : ""));
        output.write(fmt::format("{:>{}}{:>{}}\n", 0, width + 2, length, chart_columns + 1));
        if (has_blinking_)
            output.write(
                fmt::format("{} marks blinking that is too fast for this scale.\n", blinking));
    }

    std::vector<Bin> bins_;
    Levels peaks_;
    LedMask lit_;
    bool has_blinking_ = false;
};

} // namespace

Sink strip_chart(ByteSink& output, const Subject& subject) {
    return std::make_unique<StripChart>(output, subject);
}

} // namespace lp55::preview
