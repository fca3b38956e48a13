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
        fill_row(out, Pixel());
        const auto [across, upwards] = look().content;
        if (across == 0 || upwards == 0)
            return;
        const double limit = gradients_.zoom < 0 ? 1e9 : gradients_.zoom;
        const double height = std::abs(y) / static_cast<double>(upwards);
        if (height >= limit)
            return;
        const int reach = static_cast<int>(std::min(limit * across, 1e9)) + 1;
        const int begin = std::max(x, -reach);
        const int count = std::min(x + static_cast<int>(out.size()), reach) - begin;
        if (count <= 0)
            return;
        stage().count_work(out.size() * (gradients_.wraps ? 2 : 0));

        // The first loop has no branch or table, so that it is vectorised.
        std::array<double, longest_row> distances;
        const double rise = gradients_.radial ? height * height : 0;
        for (int i = 0; i < count; ++i) {
            const double width = (begin + i) / static_cast<double>(across);
            distances[static_cast<std::size_t>(i)] = std::sqrt(width * width + rise);
        }
        const auto entries = static_cast<double>(shades_.size());
        const auto paint = [&](const auto& fold) {
            const Pixel* shades = shades_.data();
            Pixel* pixel = &out[static_cast<std::size_t>(begin - x)];
            for (const double distance :
                 std::span(distances.data(), static_cast<std::size_t>(count))) {
                if (distance < limit)
                    *pixel = shades[static_cast<int>(fold(distance * entries))];
                ++pixel;
            }
        };
        if (gradients_.wraps)
            paint([entries](double entry) { return std::fmod(entry, entries); });
        else
            paint([entries](double entry) { return std::min(entry, entries - 1); });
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
