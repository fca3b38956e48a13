// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/views.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/scenes/stack.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::pixels {
namespace {

constexpr int deepest_view = 24;

/// Its content is empty until it is given a size.
class Plain final : public View {
public:
    using View::View;

private:
    bool fills_its_frame() const override { return false; }
};

template <typename Type>
std::unique_ptr<View> make(Stage& stage) {
    return std::make_unique<Type>(stage);
}

constexpr auto types = std::to_array<std::pair<std::string_view, View::Factory>>({
    {"plain", make<Plain>},
    {"canvas", make_canvas},
    {"lightspot", make_lightspot},
    {"text", make_text},
    {"image", make_image},
    {"epx", make_epx},
    {"scroller", make_scroller},
    {"stack", make<Stack>},
    {"sequencer", make_sequencer},
    {"animator", make_sequencer},
    {"life", make_life},
    {"torch", make_torch},
});

} // namespace

std::unique_ptr<View> read_view(const Node& object, Stage& stage) {
    const Node type = object.require("type");
    if (stage.depth >= deepest_view)
        object.fail(
            {Diag::limit_exceeded,
             fmt::format("views are nested too deeply (the maximum is {} levels)", deepest_view)});
    std::vector<std::string> names;
    for (const auto& [name, maker] : types) {
        names.emplace_back(name);
        if (name != lower_case(type.text()))
            continue;
        std::unique_ptr<View> view;
        try {
            view = View::made_by(maker, stage);
        } catch (const Error& too_many) {
            object.fail({Diag::limit_exceeded, too_many.what()});
        }
        ++stage.depth;
        view->configure(object);
        --stage.depth;
        return view;
    }
    type.fail({Diag::unknown_view, fmt::format("unknown view type '{}'", type.text()),
               fmt::format("use one of {}", join(names, ", "))});
}

BufferedView::~BufferedView() {
    stage().count_pixels(-std::ssize(buffer_.pixels()));
}

bool BufferedView::fit_buffer() {
    if (buffer_.size() == look().content)
        return false;
    Frame fresh(look().content);
    stage().count_work(fresh.pixels().size() / 2);
    stage().count_pixels(std::ssize(fresh.pixels()) - std::ssize(buffer_.pixels()));
    buffer_ = std::move(fresh);
    repaint();
    return true;
}

void BufferedView::draw_content(int x, int y, Row out) {
    fill_row(out, backdrop());
    const int begin = std::max(x, 0);
    const int end = std::min(x + static_cast<int>(out.size()), buffer_.size().width);
    if (buffer_.contains(begin, y) && begin < end)
        std::copy_n(&buffer_.at(begin, y), end - begin, out.begin() + (begin - x));
}

} // namespace lp55::pixels
