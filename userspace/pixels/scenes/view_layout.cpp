// SPDX-License-Identifier: GPL-2.0-only
// The sizes and positions of a view's frame and content.
#include "pixels/scenes/view.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::pixels {
namespace {

/// Converts between the frame's axes and the content's.
Size turned(Size size, unsigned orientation) {
    return (orientation & turn::swap) != 0 ? Size{size.height, size.width} : size;
}

/// Converts a distance in the content to one in the frame.
Point turned(Point way, unsigned orientation) {
    if ((orientation & turn::swap) != 0)
        std::swap(way.x, way.y);
    return {(orientation & turn::flip_x) != 0 ? -way.x : way.x,
            (orientation & turn::flip_y) != 0 ? -way.y : way.y};
}

int share_of(double share, int length) {
    // Shares multiply from one view to the next.
    constexpr double longest = 1 << 24;
    return static_cast<int>(std::lround(std::min(share * length, longest)));
}

} // namespace

Size View::given_size() const {
    return {std::max(given_content_width_ >= 0 ? given_content_width_ : given_width_, 0),
            std::max(given_content_height_ >= 0 ? given_content_height_ : given_height_, 0)};
}

void View::forget_content_size() {
    given_content_width_ = given_content_height_ = -1;
    relative_width_ = relative_height_ = std::nullopt;
}

Size View::content_size(std::optional<Size> natural, Size whole, bool is_filled) const {
    Size content = whole;
    if (!is_full_frame_ || has_fixed_content()) {
        content = natural.value_or(is_filled || fills_its_frame() ? whole : Size());
        content = {given_content_width_ < 0 ? content.width : given_content_width_,
                   given_content_height_ < 0 ? content.height : given_content_height_};
    }
    return {relative_width_ ? share_of(*relative_width_, whole.width) : content.width,
            relative_height_ ? share_of(*relative_height_, whole.height) : content.height};
}

void View::move_frame_to_content() {
    constexpr int furthest = 1 << 24;
    const Point way =
        turned(Point{std::exchange(look_.content_x, 0), std::exchange(look_.content_y, 0)},
               look_.orientation);
    pose_.x = std::clamp(pose_.x + way.x, -furthest, furthest);
    pose_.y = std::clamp(pose_.y + way.y, -furthest, furthest);
}

void View::lay_out(const AvailableSize& room) {
    stage_.count_work(0);
    const auto fills = [&](unsigned sides) {
        return (room.positioning & sides) == sides || (auto_adjust_ & sides) == sides;
    };
    const bool fills_x = fills(side::both_x);
    const bool fills_y = fills(side::both_y);
    Size frame{fills_x || given_width_ < 0 ? room.size.width : given_width_,
               fills_y || given_height_ < 0 ? room.size.height : given_height_};
    const Size whole = turned(frame, look_.orientation);
    const auto natural = natural_size(whole);
    const bool is_filled =
        (fills_x || fills_y) && ((room.positioning | auto_adjust_) & side::clip_all) == 0;
    const Size content = content_size(natural, whole, is_filled);

    const bool hugs = sizes_to_content();
    if (std::exchange(has_new_origin_, false) && hugs)
        move_frame_to_content();
    pose_.inset = turned(natural_origin(), look_.orientation);
    const bool is_natural = natural && prefers_natural_size() && !is_full_frame_;
    const Size wanted = turned(
        hugs ? content : Size{content.width + look_.content_x, content.height + look_.content_y},
        look_.orientation);
    if (!fills_x && (hugs || (is_natural && given_width_ <= 0)))
        frame.width = std::max(wanted.width, 0);
    if (!fills_y && (hugs || (is_natural && given_height_ <= 0)))
        frame.height = std::max(wanted.height, 0);
    look_.frame = frame;
    look_.content = content;

    const auto place = [&](const Placement& placement, int content_length, int frame_length,
                           int& origin) {
        if (placement.relative)
            origin = share_of(*placement.relative,
                              std::min(std::max(content_length, frame_length), max_side)) +
                     (placement.from_centre ? frame_length / 2 : 0);
    };
    place(across_, content.width, whole.width, look_.content_x);
    place(upwards_, content.height, whole.height, look_.content_y);
}

} // namespace lp55::pixels
