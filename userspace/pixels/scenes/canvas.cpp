// SPDX-License-Identifier: GPL-2.0-only
#include "base/problem.hpp"
#include "pixels/scenes/views.hpp"

#include <algorithm>
#include <deque>

namespace lp55::pixels {
namespace {

/// Dots and lines.
class Canvas final : public BufferedView {
public:
    using BufferedView::BufferedView;

private:
    struct Line {
        std::array<int, 4> ends; ///< x0, y0, x1, y1.
        Colour colour;
        bool is_dot = true; ///< Dots take no gradient.
    };

    static int coordinate(const Node& node) { return node.whole(-4096, 4096); }

    void describe(Properties& properties) override {
        View::describe(properties);
        gradients_.describe(properties);
        properties.add(
            "dots", [this](const Node& node) { add_lines(node, 2); }, Phase::late);
        properties.add(
            "lines", [this](const Node& node) { add_lines(node, 4); }, Phase::late);
        properties.add("setx", [this](const Node& node) { set_x_ = coordinate(node); });
        properties.add(
            "sety",
            [this](const Node& node) {
                add_line({{set_x_, coordinate(node), set_x_, coordinate(node)}, look().colour});
            },
            Phase::late);
        properties.add("clear", [this](const Node& node) {
            if (!node.flag())
                return;
            forget_lines();
            std::ranges::fill(buffer().pixels(), Pixel());
        });
    }

    /// Each is some coordinates, and perhaps a colour.
    void add_lines(const Node& list, std::size_t numbers) {
        for (const Node& each : list.is_array() ? list.children() : std::vector{list}) {
            const auto fields = each.is_array() ? each.children() : std::vector<Node>();
            if (fields.size() != numbers && fields.size() != numbers + 1)
                each.fail(
                    {Diag::invalid_property,
                     numbers == 2
                         ? R"(invalid dot; write a list of [x, y] or [x, y, "#f80"])"
                         : R"(invalid line; write a list of [x0, y0, x1, y1] or [x0, y0, x1, y1, "#f80"])"});
            Line line{{},
                      fields.size() > numbers ? Colour(fields.back().colour()) : look().colour,
                      numbers == 2};
            for (std::size_t i = 0; i < line.ends.size(); ++i)
                line.ends[i] = coordinate(fields[i % numbers]);
            add_line(line);
        }
    }

    void add_line(const Line& line) {
        holding_.resize((undrawn_.size() + 1) * sizeof(Line));
        undrawn_.push_back(line);
    }

    void forget_lines() {
        undrawn_.clear();
        holding_.resize(0);
    }

    /// The size is not known when the file is read, so drawing waits until now.
    void prepare() override {
        fit_buffer();
        for (const Line& line : undrawn_)
            draw(line);
        forget_lines();
    }

    void draw(const Line& line) {
        auto [x, y, last_x, last_y] = line.ends;
        const int across = std::abs(last_x - x);
        const int upwards = std::abs(last_y - y);
        const auto steps = static_cast<std::size_t>(std::max(across, upwards));
        stage().count_work((steps + 1) * (gradients_.is_flat() ? 4 : 16));
        int error = across - upwards;
        for (std::size_t step = 0; step <= steps; ++step) {
            // The gradient has this many entries, and a line ends on the last.
            constexpr std::size_t entries = 256;
            const std::size_t entry =
                steps == 0 ? 0 : std::min(entries * step / steps, entries - 1);
            if (buffer().contains(x, y))
                buffer().at(x, y) =
                    line.is_dot ? line.colour.pixel : gradients_.at(entry, entries, line.colour);
            const int doubled = 2 * error;
            if (doubled >= -upwards) {
                error -= upwards;
                x += x < last_x ? 1 : -1;
            }
            if (doubled <= across) {
                error += across;
                y += y < last_y ? 1 : -1;
            }
        }
    }

    Gradients gradients_;
    std::deque<Line> undrawn_;
    MemoryReservation holding_{stage()};
    int set_x_ = 0;
};

} // namespace

std::unique_ptr<View> make_canvas(Stage& stage) {
    return std::make_unique<Canvas>(stage);
}

} // namespace lp55::pixels
