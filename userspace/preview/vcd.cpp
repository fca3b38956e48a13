// SPDX-License-Identifier: GPL-2.0-only
#include "preview/previews.hpp"

#include <fmt/format.h>

#include <cctype>
#include <optional>

namespace lp55::preview {
namespace {

/// A signal's name may hold nothing that the format gives a meaning.
std::string signal_name(const Board& board, Led led) {
    const auto output = fmt::format("D{}", led.number());
    std::string suffix;
    for (const char c : board.label(led))
        if (std::isalnum(static_cast<unsigned char>(c)) != 0)
            suffix += c;
    return suffix.empty() || suffix == output ? output : output + "_" + suffix;
}

char identifier(Led led) {
    return static_cast<char>('a' + led.index());
}

class Vcd final : public SampleSink {
public:
    Vcd(ByteSink& output, const Board& board) : output_(output) {
        output.write("$version lp55kit $end\n$timescale 1 us $end\n$scope module leds $end\n");
        for (const Led led : all_leds)
            output.write(fmt::format("$var wire 8 {} {} [7:0] $end\n", identifier(led),
                                     signal_name(board, led)));
        output.write("$upscope $end\n$enddefinitions $end\n");
    }

    void add(const Sample& sample) override {
        finish(sample.time);
        for (const Led led : all_leds)
            if (!last_ || (*last_)[led] != sample.levels[led])
                output_.write(fmt::format("b{:b} {}\n", sample.levels[led], identifier(led)));
        last_ = sample.levels;
    }

    void finish(Ticks length) override {
        output_.write(
            fmt::format("#{}\n", std::chrono::round<std::chrono::microseconds>(length).count()));
    }

private:
    ByteSink& output_;
    std::optional<Levels> last_;
};

} // namespace

Sink vcd(ByteSink& output, const Subject& subject) {
    return std::make_unique<Vcd>(output, subject.board);
}

} // namespace lp55::preview
