// SPDX-License-Identifier: GPL-2.0-only
// The picture never changes: each lamp has its own part of the palette, and only that does.
#include "base/problem.hpp"
#include "preview/binned_sink.hpp"
#include "preview/colour.hpp"
#include "preview/gif_encoder.hpp"
#include "preview/tiny_font.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::preview {
namespace {

using namespace std::chrono_literals;

constexpr int frame_centiseconds = 4;
constexpr int longest_delay = 60'000;
constexpr int cell = 56;
constexpr int height = 76;
constexpr double radius = 15;
constexpr int text_scale = 2;

constexpr int palette_bits = 7;
constexpr int shades = 12; ///< For each lamp: its glow, from faint to strong, and last its body.
constexpr GifByteType background_index = 0;
constexpr GifByteType text_index = 1;
constexpr int first_lamp_index = 2;
constexpr GifColorType background{0x16, 0x18, 0x1d};
constexpr GifColorType unlit_body{0x2c, 0x2f, 0x38};

GifColorType lit_up(GifColorType base, Rgb light, double share) {
    const auto add = [&](GifByteType under, std::uint8_t over) {
        return static_cast<GifByteType>(std::lround(under + (255 - under) * share * over / 255));
    };
    return {add(base.Red, light.red), add(base.Green, light.green), add(base.Blue, light.blue)};
}

class Gif final : public BinnedSink {
public:
    Gif(ByteSink& sink, const Subject& shown)
        : BinnedSink(sink, shown, frame_count(shown.length, frame_centiseconds * 10ms)),
          lamps_(shown.board.lamps()), width_(cell * static_cast<int>(lamps_.size())),
          pixels_(static_cast<std::size_t>(width_) * height, background_index) {
        for (std::size_t i = 0; i < lamps_.size(); ++i) {
            draw_lamp(static_cast<int>(i));
            draw_name(static_cast<int>(i), lamps_[i].name);
        }
    }

private:
    GifByteType& pixel(int x, int y) {
        const int index = y * width_ + x;
        return pixels_.at(static_cast<std::size_t>(index));
    }

    void draw_lamp(int lamp) {
        for (int y = 0; y < cell; ++y) {
            for (int x = 0; x < cell; ++x) {
                const double beyond =
                    std::hypot(x - (cell - 1) / 2.0, y - (cell - 1) / 2.0) - radius;
                if (const int shade =
                        shades - 1 - static_cast<int>(std::ceil(std::max(beyond, 0.0)));
                    shade >= 0)
                    pixel(lamp * cell + x, y + 2) =
                        static_cast<GifByteType>(first_lamp_index + lamp * shades + shade);
            }
        }
    }

    void draw_name(int lamp, std::string_view name) {
        constexpr int advance = (glyph_width + 1) * text_scale;
        name = name.substr(0, cell / advance - 1);
        const int width = static_cast<int>(name.size()) * advance;
        for (int y = 0; y < glyph_height * text_scale; ++y)
            for (int x = 0; x < width; ++x)
                if (const int column = x % advance / text_scale;
                    column < glyph_width &&
                    glyph_dot(name[static_cast<std::size_t>(x / advance)], column, y / text_scale))
                    pixel(lamp * cell + (cell - width + text_scale) / 2 + x, cell + 3 + y) =
                        text_index;
    }

    void draw(const Bin& bin) override {
        std::vector<Rgb> colours;
        colours.reserve(lamps_.size());
        for (const auto& lamp : lamps_)
            colours.push_back(mixed_colour(subject.board, lamp.outputs, bin));
        if (delay_ > 0 && (colours != colours_ || delay_ >= longest_delay))
            write_frame();
        colours_ = std::move(colours);
        delay_ += frame_centiseconds;
    }

    void write_frame() {
        std::array<GifColorType, 1U << palette_bits> palette{background,
                                                             GifColorType{0x9a, 0x9f, 0xa8}};
        auto* entry = palette.data() + first_lamp_index;
        for (const Rgb colour : colours_) {
            for (int shade = 1; shade < shades; ++shade)
                *entry++ = lit_up(background, colour, 0.55 * std::pow(shade / (shades - 1.0), 2.5));
            *entry++ = lit_up(unlit_body, colour, 1);
        }
        encoder_.begin_frame(palette, std::exchange(delay_, 0));
        encoder_.add(pixels_);
        output.write(encoder_.take());
    }

    void close() override {
        write_frame();
        output.write(encoder_.finish());
    }

    std::vector<Lamp> lamps_;
    int width_;
    std::vector<GifByteType> pixels_;
    std::vector<Rgb> colours_;
    int delay_ = 0;
    GifEncoder encoder_{width_, height};
};

} // namespace

Sink gif(ByteSink& output, const Subject& subject) {
    if (subject.length > 10min)
        throw Error({Diag::preview_too_long, "the GIF is too long (the maximum is 10 minutes)",
                     "use a shorter time"});
    return std::make_unique<Gif>(output, subject);
}

} // namespace lp55::preview
