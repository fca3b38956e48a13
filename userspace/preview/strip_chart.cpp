// SPDX-License-Identifier: GPL-2.0-only
#include "preview/binned_sink.hpp"
#include "preview/colour.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lp55::preview {
namespace {

constexpr std::size_t chart_columns = 64;

class StripChart final : public BinnedSink {
public:
    StripChart(OutputFile& file, const Subject& shown) : BinnedSink(file, shown, chart_columns) {}

private:
    void draw(const Bin& bin) override {
        for (const Led led : all_leds) {
            strips_[led] += level_bar(bin[led].high);
            if (bin[led].high != 0)
                lit_ |= LedMask(led);
        }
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
                            strips_[led], subject.colour ? ansi_reset : ""));
        output.write(fmt::format("{:>{}}{:>{}}\n", 0, width + 2, length, chart_columns + 1));
    }

    PerLed<std::string> strips_;
    LedMask lit_;
};

} // namespace

Sink strip_chart(OutputFile& output, const Subject& subject) {
    return std::make_unique<StripChart>(output, subject);
}

} // namespace lp55::preview
