// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/stack.hpp"

#include "pixels/scenes/views.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace lp55::pixels {
namespace {

constexpr unsigned across = side::left | side::right;
constexpr unsigned upwards = side::bottom | side::top;

/// Filling is both sides at once, and appending one of them.
bool appends(unsigned positioning) {
    return std::has_single_bit(positioning & across) || std::has_single_bit(positioning & upwards);
}

/// Adds up the light of layers, from the top down. Each takes its share of what those above it have
/// let through, so no channel can overflow, and all four are worked on as one word.
class Blend {
public:
    explicit Blend(std::size_t length) {
        std::fill_n(light_.begin(), length, 0);
        std::fill_n(left_.begin(), length, 255);
    }

    void add(std::size_t first, std::span<const Pixel> layer) {
        constexpr unsigned alpha_shift = std::endian::native == std::endian::little ? 24 : 0;
        constexpr std::uint32_t even = 0x00ff00ff;
        std::uint32_t* __restrict light = &light_[first];
        std::uint32_t* __restrict left = &left_[first];
        for (std::size_t i = 0; i < layer.size(); ++i) {
            const auto word = std::bit_cast<std::uint32_t>(layer[i]);
            const std::uint32_t share = (word >> alpha_shift & 0xff) * (left[i] + 1) >> 8;
            light[i] += ((word & even) * (share + 1) >> 8 & even) |
                        ((word >> 8 & even) * (share + 1) & ~even);
            left[i] -= share;
        }
    }

    /// What is still seen through gets its colour back at full strength.
    void finish(Row out) const {
        for (std::size_t i = 0; i < out.size(); ++i) {
            out[i] = std::bit_cast<Pixel>(light_[i]);
            out[i].a = static_cast<std::uint8_t>(255 - left_[i]);
        }
        for (Pixel& pixel : out) {
            if (pixel.a == 0 || pixel.a == 255)
                continue;
            const unsigned boost = 65025U / pixel.a + 1;
            for (std::uint8_t* channel : {&pixel.r, &pixel.g, &pixel.b})
                *channel = static_cast<std::uint8_t>(std::min(255U, *channel * boost >> 8));
        }
    }

private:
    std::array<std::uint32_t, longest_row> light_;
    std::array<std::uint32_t, longest_row> left_;
};

/// How far the layers so far reach on one axis.
struct Reach {
    int low = 0;
    int high = 0;
    bool has_grown_down = false;

    /// Returns the layer's shift.
    int take(int position, int length, int spacing, bool goes_low, bool goes_high) {
        const int shift = goes_low == goes_high ? 0
                          : goes_high           ? high + spacing
                                                : low - spacing - length;
        has_grown_down |= goes_low && !goes_high;
        constexpr int furthest = 1 << 24;
        low = std::max(std::min(low, position + shift), -furthest);
        high = std::min(std::max(high, position + shift + length), furthest);
        return shift;
    }
    /// Layers that were appended below zero are brought into the frame.
    int lift() const { return has_grown_down ? -low : 0; }
};

} // namespace

void Stack::describe(Properties& properties) {
    View::describe(properties);
    const auto keep = [this](std::size_t count) {
        own_children().resize(count);
        seats_.resize(count);
    };
    properties.add("positioningmode",
                   [this](const Node& node) { positioning_ = read_sides(node); });
    properties.add("clear",
                   [keep, this](const Node& node) { keep(node.flag() ? 0 : seats_.size()); });
    properties.add("pop", [keep, this](const Node& node) {
        keep(seats_.size() - (node.flag() && !seats_.empty() ? 1 : 0));
    });
    properties.add(
        "layers",
        [this](const Node& node) {
            for (const Node& layer : node.one_or_many())
                add_layer(layer);
        },
        true);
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
    Reach x;
    Reach y;
    for (std::size_t i = 0; i < seats_.size(); ++i) {
        const auto [positioning, spacing] = seats_[i];
        View& layer = *children()[i];
        // A layer with no size takes none in the direction in which they are lined up.
        layer.lay_out({{std::has_single_bit(positioning & across) ? 0 : room.width,
                        std::has_single_bit(positioning & upwards) ? 0 : room.height},
                       positioning});
        Pose& pose = layer.pose();
        const Size size = layer.look().frame;
        const auto has = [mode = positioning](unsigned which) { return (mode & which) != 0; };
        pose.shift_x = x.take(pose.x, size.width, spacing, has(side::left), has(side::right));
        pose.shift_y = y.take(pose.y, size.height, spacing, has(side::bottom), has(side::top));
    }
    for (const auto& layer : children()) {
        layer->pose().shift_x += x.lift();
        layer->pose().shift_y += y.lift();
    }
    return Size{x.high + x.lift(), y.high + y.lift()};
}

Size Stack::drop_layers_before(int x, int y) {
    Size dropped;
    std::size_t count = 0;
    for (; count < seats_.size(); ++count) {
        const View& layer = *children()[count];
        const int right = layer.pose().x + layer.pose().shift_x + layer.look().frame.width;
        const int top = layer.pose().y + layer.pose().shift_y + layer.look().frame.height;
        if ((seats_[count].positioning & across) == side::right && right <= x)
            dropped.width = right;
        else if ((seats_[count].positioning & upwards) == side::top && top <= y)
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
    if (const Pixel background = look().background.pixel; background.a != 0) {
        std::ranges::fill(out, background);
        blend.add(0, out);
    }
    blend.finish(out);
}

} // namespace lp55::pixels
