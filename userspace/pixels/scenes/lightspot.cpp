// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/views.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::pixels {
namespace {

/// The content's origin is the spot's centre, and its size the two radii.
class Lightspot final : public View {
public:
    explicit Lightspot(Stage& its_stage) : View(its_stage) {
        own_look().background = Colour({0, 0, 0, 255});
    }

    void draw_content(int x, int y, Row out) override {
        std::ranges::fill(out, Pixel());
        const auto [across, upwards] = look().content;
        if (across == 0 || upwards == 0)
            return;
        const double limit = gradients_.zoom < 0 ? 1e9 : gradients_.zoom;
        const double height = std::abs(y) / static_cast<double>(upwards);
        if (height >= limit)
            return;
        stage().count_work(out.size() * (gradients_.wraps ? 2 : 0));
        const auto entries = static_cast<double>(shades_.size());
        for (Pixel& pixel : out) {
            const double width = std::abs(x++) / static_cast<double>(across);
            if (width >= limit)
                continue;
            const double way =
                gradients_.radial ? std::sqrt(width * width + height * height) : width;
            const double entry = gradients_.wraps ? std::fmod(way * entries, entries)
                                                  : std::min(way * entries, entries - 1);
            if (way < limit)
                pixel = shades_[static_cast<std::size_t>(entry)];
        }
    }

private:
    void describe(Properties& properties) override {
        View::describe(properties);
        gradients_.describe(properties);
        properties.add_alias("extent_x", "content_dx");
        properties.add_alias("extent_y", "content_dy");
    }

    void prepare() override {
        const auto [width, height] = look().frame;
        const int entries =
            std::clamp(gradients_.radial ? std::max(width, height) : width, 1, 4096);
        shade(gradients_, shades_, static_cast<std::size_t>(entries), look().colour);
    }

    Gradients gradients_;
    std::vector<Pixel> shades_;
};

} // namespace

std::unique_ptr<View> make_lightspot(Stage& stage) {
    return std::make_unique<Lightspot>(stage);
}

} // namespace lp55::pixels
