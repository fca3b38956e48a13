// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/scenes/view.hpp"

namespace lp55::pixels {

/// Layers, over or beside each other.
class Stack final : public View {
public:
    using View::View;

    void draw_content(int x, int y, Row out) override;

    /// Drops the layers that were appended to the right or the top and end before `x` or `y`. The
    /// rest move up, and it returns by how much.
    Size drop_layers_before(int x, int y);

private:
    struct Layer {
        unsigned positioning;
        int spacing;
        bool is_placed = false;
    };

    void describe(Properties& properties) override;
    std::optional<Size> natural_size(Size room) override;
    bool prefers_natural_size() const override;
    Point natural_origin() const override { return origin_; }
    void prepare() override;
    void add_layer(const Node& layer);
    void pop_top_layer();

    unsigned positioning_ = side::clip_all;
    Point origin_;
    std::vector<Layer> seats_;           ///< One for each child.
    std::vector<std::size_t> top_first_; ///< Indices of the children.
};

} // namespace lp55::pixels
