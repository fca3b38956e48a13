// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/stack.hpp"

#include "pixels/scenes/views.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace lp55::pixels {
namespace {

/// Filling is both sides at once, and appending one of them.
bool appends(unsigned positioning) {
    return std::has_single_bit(positioning & side::both_x) ||
           std::has_single_bit(positioning & side::both_y);
}

/// The bounding box of the layers so far, on one axis.
struct Extent {
    int low = 0;
    int high = 0;
    bool is_empty = true;
    bool has_grown_down = false;

    /// Returns where a layer is appended.
    int append(int length, int spacing, bool goes_low) {
        has_grown_down |= goes_low;
        return goes_low ? low - spacing - length : high + spacing;
    }

    void include(int position, int length) {
        constexpr int furthest = 1 << 24;
        low = std::clamp(is_empty ? position : std::min(low, position), -furthest, furthest);
        high = std::clamp(is_empty ? position + length : std::max(high, position + length),
                          -furthest, furthest);
        is_empty = false;
    }
};

} // namespace

void Stack::describe(Properties& properties) {
    View::describe(properties);
    properties.add("positioningmode",
                   [this](const Node& node) { positioning_ = read_sides(node); });
    properties.add("clear", [this](const Node& node) {
        if (node.flag()) {
            own_children().clear();
            seats_.clear();
        }
    });
    properties.add(
        "layers",
        [this](const Node& node) {
            for (const Node& layer : node.one_or_many())
                add_layer(layer);
        },
        Phase::late);
    properties.add(
        "pop",
        [this](const Node& node) {
            if (node.flag() && !seats_.empty())
                pop_top_layer();
        },
        Phase::last);
}

void Stack::pop_top_layer() {
    prepare();
    const auto top = static_cast<std::ptrdiff_t>(top_first_.front());
    own_children().erase(children().begin() + top);
    seats_.erase(seats_.begin() + top);
}

void Stack::add_layer(const Node& layer) {
    constexpr int widest = 100'000;
    const auto wrapped = layer.find("view");
    auto view = read_view(wrapped.value_or(layer), stage());
    int spacing = 0;
    if (wrapped) {
        Properties keys;
        keys.ignore({"view"});
        keys.add_whole("spacing", spacing, -widest, widest);
        keys.add("positioning", [this](const Node& node) { positioning_ = read_sides(node); });
        keys.add("fullframe", [&](const Node& node) { view->set_full_frame(node.flag()); });
        keys.apply(layer, stage(), "a layer");
    } else {
        if (const auto node = layer.find("layer_spacing"))
            spacing = node->whole(-widest, widest);
        if (const auto node = layer.find("layer_fullframe"))
            view->set_full_frame(node->flag());
    }
    seats_.push_back({positioning_, spacing});
    own_children().push_back(std::move(view));
}

bool Stack::prefers_natural_size() const {
    return appends(positioning_) && (positioning_ & side::clip_all) == 0;
}

std::optional<Size> Stack::natural_size(Size room) {
    Extent x;
    Extent y;
    for (std::size_t i = 0; i < seats_.size(); ++i) {
        auto& [positioning, spacing, is_placed] = seats_[i];
        const bool appends_x = std::has_single_bit(positioning & side::both_x);
        const bool appends_y = std::has_single_bit(positioning & side::both_y);
        View& layer = *children()[i];
        // A layer with no size takes none in the direction in which they are lined up.
        layer.lay_out({{appends_x ? 0 : room.width, appends_y ? 0 : room.height}, positioning});
        Pose& pose = layer.pose();
        // Appending replaces the position that a layer comes with.
        if (!std::exchange(is_placed, true)) {
            pose.x = appends_x ? 0 : pose.x;
            pose.y = appends_y ? 0 : pose.y;
        }
        const auto [width, height] = layer.look().frame;
        pose.shift = {};
        if (appends_x)
            pose.shift.x = x.append(width, spacing, (positioning & side::left) != 0) - pose.inset.x;
        if (appends_y)
            pose.shift.y =
                y.append(height, spacing, (positioning & side::bottom) != 0) - pose.inset.y;
        x.include(pose.corner().x, width);
        y.include(pose.corner().y, height);
    }

    // With sizetocontent, the frame moves onto the layers. Otherwise, layers that were appended
    // below zero move into the frame.
    const auto start = [this](const Extent& extent) {
        const bool adjusts = (positioning_ & side::clip_all) == 0;
        return sizes_to_content() || (adjusts && extent.has_grown_down) ? extent.low : 0;
    };
    const Point first{start(x), start(y)};
    origin_ = sizes_to_content() ? first : Point();
    for (const auto& layer : children()) {
        layer->pose().shift.x -= first.x;
        layer->pose().shift.y -= first.y;
    }
    return Size{std::max(x.high - first.x, 0), std::max(y.high - first.y, 0)};
}

Size Stack::drop_layers_before(int x, int y) {
    Size dropped;
    std::size_t count = 0;
    for (; count < seats_.size(); ++count) {
        const View& layer = *children()[count];
        const int right = origin_.x + layer.pose().corner().x + layer.look().frame.width;
        const int top = origin_.y + layer.pose().corner().y + layer.look().frame.height;
        if ((seats_[count].positioning & side::both_x) == side::right && right <= x)
            dropped.width = right;
        else if ((seats_[count].positioning & side::both_y) == side::top && top <= y)
            dropped.height = top;
        else
            break;
    }
    if (count == 0)
        return {};
    seats_.erase(seats_.begin(), seats_.begin() + static_cast<std::ptrdiff_t>(count));
    own_children().erase(children().begin(),
                         children().begin() + static_cast<std::ptrdiff_t>(count));
    repaint();
    return dropped;
}

void Stack::prepare() {
    top_first_.resize(children().size());
    std::iota(top_first_.begin(), top_first_.end(), 0);
    std::ranges::sort(top_first_, std::greater(), [this](std::size_t index) {
        return std::pair(children()[index]->pose().z_order, index);
    });
}

void Stack::draw_content(int x, int y, Row out) {
    Blend blend(out.size());
    stage().count_work(top_first_.size() * 4);
    for (const std::size_t index : top_first_)
        if (const Row drawn = children()[index]->draw_row(x, y, out); !drawn.empty())
            blend.add(static_cast<std::size_t>(drawn.begin() - out.begin()), drawn);
    blend.finish(look().background.pixel, out);
}

} // namespace lp55::pixels
