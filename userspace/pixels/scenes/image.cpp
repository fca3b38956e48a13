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
        fill_row(out, backdrop());
        if (shown_ == nullptr || y < 0 || y >= look().content.height)
            return;
        const auto row = shown_->row(std::min(y, shown_->size().height - 1));
        const int end = std::min(x + static_cast<int>(out.size()), look().content.width);
        for (int column = std::max(x, 0); column < end; ++column)
            out[static_cast<std::size_t>(column - x)] =
                row[std::min(static_cast<std::size_t>(column), row.size() - 1)];
    }

private:
    void describe(Properties& properties) override {
        View::describe(properties);
        properties.add(
            "file", [this](const Node& node) { play(stage().read_picture(node)); }, Phase::late);
        properties.add("clear", [this](const Node& node) {
            if (node.flag())
                play(nullptr);
        });
    }

    void play(std::shared_ptr<const Clip> clip) {
        clip_ = std::move(clip);
        shown_ = nullptr;
        began_ = stage().now;
        forget_content_size();
    }

    std::optional<Size> natural_size(Size /*room*/) override {
        return clip_ ? clip_->size() : Size();
    }
    bool has_fixed_content() const override { return true; }
    bool sizes_to_content() const override {
        return View::sizes_to_content() || !has_given_frame();
    }

    void advance_content(Duration time) override {
        const Frame* due = clip_ ? &clip_->frame_at(time - began_) : nullptr;
        if (std::exchange(shown_, due) != due)
            repaint();
    }

    std::optional<Duration> next_content_change() const override {
        const auto next = clip_ ? clip_->next_change(stage().now - began_) : std::nullopt;
        return next ? std::optional(began_ + *next) : std::nullopt;
    }

    Duration content_moves_until() const override {
        return clip_->length() == Duration::max() ? Duration::max() : began_ + clip_->length();
    }

    std::shared_ptr<const Clip> clip_;
    const Frame* shown_ = nullptr;
    Duration began_{};
};

} // namespace

std::unique_ptr<View> make_image(Stage& stage) {
    return std::make_unique<Picture>(stage);
}

} // namespace lp55::pixels
