// SPDX-License-Identifier: GPL-2.0-only
#include "preview/binned_sink.hpp"
#include "preview/colour.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::preview {
namespace {

constexpr Duration frame_time = std::chrono::milliseconds(20);

class Live final : public BinnedSink {
public:
    Live(ByteSink& sink, const Subject& shown, std::function<void(Ticks)> wait)
        : BinnedSink(sink, shown, frame_count(shown.length, frame_time)),
          lamps_(shown.board.lamps()), wait_(std::move(wait)) {}

private:
    std::string show(const Lamp& lamp, const Bin& bin) const {
        if (!subject.colour) {
            std::string bars;
            for (const Led led : lamp.outputs.leds())
                bars += level_bar(bin[led].high);
            return fmt::format("{}[{}]", lamp.name, bars);
        }
        // Never quite black, so that a dark LED still shows where it is.
        const auto lifted = [](std::uint8_t value) { return std::max<std::uint8_t>(value, 40); };
        const Rgb colour = mixed_colour(subject.board, lamp.outputs, bin);
        return fmt::format(
            "{} {}██{}", lamp.name,
            ansi_foreground({lifted(colour.red), lifted(colour.green), lifted(colour.blue)}),
            ansi_reset);
    }

    void draw(const Bin& bin) override {
        const Duration time = frame_time * ++frames_;
        std::string line = fmt::format("\r{:7.1f} s", std::chrono::duration<double>(time).count());
        for (const auto& lamp : lamps_)
            line += "  " + show(lamp, bin);
        if (line != shown_) {
            output.write(shown_ = line);
            output.flush();
        }
        wait_(std::chrono::round<Ticks>(time));
    }

    void close() override {}

    std::vector<Lamp> lamps_;
    std::function<void(Ticks)> wait_;
    std::int64_t frames_ = 0;
    std::string shown_;
};

} // namespace

Sink live(ByteSink& output, const Subject& subject, std::function<void(Ticks until)> wait) {
    return std::make_unique<Live>(output, subject, std::move(wait));
}

} // namespace lp55::preview
