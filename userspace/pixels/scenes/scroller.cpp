// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/stack.hpp"
#include "pixels/scenes/views.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

/// Moves its child by steps, which may be less than a pixel.
class Scroller final : public View {
public:
    using View::View;

    void draw_content(int x, int y, Row out) override { draw_child(x, y, out); }

private:
    void describe(Properties& properties) override {
        View::describe(properties);
        const auto add_starter = [&](const char* name,
                                     const std::function<void(const Node&)>& read) {
            properties.add(name, [this, read](const Node& node) {
                read(node);
                beat_.start(stage().now);
            });
        };
        // With eight bits of fraction, any number of steps adds up exactly.
        const auto step = [](const Node& node) {
            return std::round(node.number(-1000, 1000) * 256) / 256;
        };
        add_starter("step_x", [this, step](const Node& node) { step_x_ = step(node); });
        add_starter("step_y", [this, step](const Node& node) { step_y_ = step(node); });
        add_starter("interval",
                    [this](const Node& node) { beat_.interval = stage().read_interval(node); });
        add_starter("steps",
                    [this](const Node& node) { steps_left_ = node.whole(-1, 1'000'000'000); });
        for (const std::string axis : {"x", "y"}) {
            properties.add_alias("step" + axis, "step_" + axis);
            properties.add_alias("offset" + axis, "scroll_" + axis);
        }
        properties.add("scrolledview", [this](const Node& node) {
            auto child = read_view(node, stage());
            own_children().clear();
            own_children().push_back(std::move(child));
        });
        properties.add_flag("autopurge", purges_);
        properties.add("purgenow", [this](const Node& node) {
            if (node.flag())
                purge();
        });
        properties.ignore({"syncscroll"});
    }

    std::optional<Size> natural_size(Size room) override {
        for (const auto& child : children())
            child->lay_out({room});
        return std::nullopt;
    }

    Stack* stack() const {
        return children().empty() ? nullptr : dynamic_cast<Stack*>(children().front().get());
    }

    /// A ticker that has run out of layers waits for more.
    bool is_moving() const {
        const bool has_run_out = purges_ && stack() != nullptr && stack()->children().empty();
        return steps_left_ != 0 && (step_x_ != 0 || step_y_ != 0) && !children().empty() &&
               !has_run_out;
    }

    bool repeats(unsigned sides) const {
        return (children().front()->pose().framing & sides) == sides;
    }

    void advance_content(Duration time) override {
        std::int64_t steps = beat_.take(time);
        Appearance& look = own_look();
        if (is_moving()) {
            if (steps_left_ > 0)
                steps_left_ -= steps = std::min(steps, steps_left_);
            const Size round = children().front()->look().frame;
            const auto move = [&](double& scroll, double step, int length, unsigned sides) {
                scroll += step * static_cast<double>(steps);
                if (length > 0 && repeats(sides))
                    scroll -= std::floor(scroll / length) * length;
            };
            move(look.scroll_x, step_x_, round.width, side::left | side::right);
            move(look.scroll_y, step_y_, round.height, side::bottom | side::top);
        }
        if (purges_)
            purge();
    }

    void purge() {
        if (stack() == nullptr || (stack()->pose().framing & ~side::clip_all) != 0)
            return;
        Appearance& look = own_look();
        const auto whole = [](double scroll) {
            return static_cast<int>(std::clamp(std::floor(scroll), -1e9, 1e9));
        };
        const Size dropped =
            stack()->drop_layers_before(whole(look.scroll_x), whole(look.scroll_y));
        look.scroll_x -= dropped.width;
        look.scroll_y -= dropped.height;
        // The next layer then comes in from the edge.
        if (stack()->children().empty()) {
            look.scroll_x = step_x_ > 0 ? -look.frame.width : look.scroll_x;
            look.scroll_y = step_y_ > 0 ? -look.frame.height : look.scroll_y;
        }
    }

    std::optional<Duration> next_content_change() const override {
        return is_moving() ? std::optional(beat_.next()) : std::nullopt;
    }

    Duration content_moves_until() const override {
        const bool ends = steps_left_ > 0 && steps_left_ < Duration::max() / 2 / beat_.interval;
        return ends ? stage().now + steps_left_ * beat_.interval : Duration::max();
    }

    double step_x_ = 0;
    double step_y_ = 0;
    IntervalTimer beat_{50ms};
    std::int64_t steps_left_ = -1; ///< -1 is for ever.
    bool purges_ = false;
};

} // namespace

std::unique_ptr<View> make_scroller(Stage& stage) {
    return std::make_unique<Scroller>(stage);
}

} // namespace lp55::pixels
