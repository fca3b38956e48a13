// SPDX-License-Identifier: GPL-2.0-only
#include "base/problem.hpp"
#include "pixels/scenes/views.hpp"

#include <algorithm>

namespace lp55::pixels {
namespace {

using namespace std::chrono_literals;

/// Shows its children one after another.
class Sequencer final : public View {
public:
    using View::View;

    void draw_content(int x, int y, Row out) override { draw_child(x, y, out); }

    std::span<const std::unique_ptr<View>> shown() const override {
        return std::span(children())
            .subspan(std::min(current_, steps_.size()), current_ < steps_.size() ? 1 : 0);
    }
    std::uint8_t children_alpha() const override { return alpha_; }

private:
    struct Step {
        Duration fade_in{};
        Duration show = 500ms;
        Duration fade_out{};

        Duration length() const { return fade_in + show + fade_out; }
    };

    static constexpr std::size_t none = SIZE_MAX;

    void describe(Properties& properties) override {
        View::describe(properties);
        properties.add(
            "steps",
            [this](const Node& node) {
                for (const Node& step : node.one_or_many())
                    add_step(step);
            },
            Phase::late);
        properties.add("start", [this](const Node& node) {
            began_ = node.flag() ? std::optional(stage().now) : std::nullopt;
        });
        properties.add_flag("repeat", repeats_);
        properties.add("clear", [this](const Node& node) {
            if (!node.flag())
                return;
            steps_.clear();
            own_children().clear();
            round_ = {};
        });
    }

    void add_step(const Node& node) {
        Step step;
        Properties keys;
        keys.ignore({"view"});
        for (const auto& time : {std::pair{"fadeintime", &step.fade_in},
                                 {"showtime", &step.show},
                                 {"fadeouttime", &step.fade_out}})
            keys.add(time.first,
                     [this, time](const Node& value) { *time.second = stage().read_time(value); });
        keys.apply(node, stage(), "a step");
        if (round_ + step.length() > std::chrono::hours(24 * 365))
            node.fail({Diag::limit_exceeded, "the sequence is too long (the maximum is one year)"});
        own_children().push_back(read_view(node.require("view"), stage()));
        steps_.push_back(step);
        round_ += step.length();
    }

    std::optional<Size> natural_size(Size room) override {
        Size largest;
        for (const auto& child : children()) {
            child->lay_out({room});
            largest = {
                std::max(largest.width, child->pose().corner().x + child->look().frame.width),
                std::max(largest.height, child->pose().corner().y + child->look().frame.height)};
        }
        return largest;
    }

    void advance_content(Duration time) override {
        next_.reset();
        if (!began_ || steps_.empty())
            return;
        Duration passed = time - *began_;
        if (repeats_ && round_ > 0s)
            passed %= round_;
        std::size_t index = 0;
        for (; index + 1 < steps_.size() && passed >= steps_[index].length(); ++index)
            passed -= steps_[index].length();

        const Step& step = steps_[index];
        const Duration left = step.length() - passed;
        const auto share = [](Duration part, Duration whole) {
            return static_cast<std::uint8_t>(255 * part / whole);
        };
        std::uint8_t alpha = 255;
        if (left <= 0s) {
            alpha = step.fade_out > 0s ? 0 : 255;
        } else if (passed < step.fade_in || left <= step.fade_out) {
            alpha =
                passed < step.fade_in ? share(passed, step.fade_in) : share(left, step.fade_out);
            next_ = time;
        } else {
            next_ = time + left - step.fade_out;
        }
        if (std::pair(current_, alpha_) != std::pair(index, alpha))
            repaint();
        current_ = index;
        alpha_ = alpha;
    }

    std::optional<Duration> next_content_change() const override { return next_; }

    Duration content_moves_until() const override {
        return began_ && !repeats_ ? *began_ + round_ : Duration::max();
    }

    std::vector<Step> steps_; ///< One for each child.
    Duration round_{};
    std::optional<Duration> began_;
    bool repeats_ = false;
    std::size_t current_ = none;
    std::uint8_t alpha_ = 255;
    std::optional<Duration> next_;
};

} // namespace

std::unique_ptr<View> make_sequencer(Stage& stage) {
    return std::make_unique<Sequencer>(stage);
}

} // namespace lp55::pixels
