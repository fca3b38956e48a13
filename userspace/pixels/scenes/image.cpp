// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/views.hpp"

#include <algorithm>

namespace lp55::pixels {
namespace {

class Picture final : public View {
public:
    using View::View;

    /// Content that is larger than the picture repeats its edges.
    void draw_content(int x, int y, Row out) override {
        std::ranges::fill(out, Pixel());
        if (!picture_ || picture_->pixels().empty() || y < 0 || y >= look().content.height)
            return;
        const auto row = picture_->row(std::min(y, picture_->size().height - 1));
        const int end = std::min(x + static_cast<int>(out.size()), look().content.width);
        for (int column = std::max(x, 0); column < end; ++column)
            out[static_cast<std::size_t>(column - x)] =
                row[std::min(static_cast<std::size_t>(column), row.size() - 1)];
    }

private:
    void describe(Properties& properties) override {
        View::describe(properties);
        properties.add("file", [this](const Node& node) { picture_ = stage().read_picture(node); });
        properties.add("clear",
                       [this](const Node& node) { picture_ = node.flag() ? nullptr : picture_; });
    }

    std::optional<Size> natural_size(Size /*room*/) override {
        return picture_ ? picture_->size() : Size();
    }

    std::shared_ptr<const Frame> picture_;
};

} // namespace

std::unique_ptr<View> make_image(Stage& stage) {
    return std::make_unique<Picture>(stage);
}

} // namespace lp55::pixels
