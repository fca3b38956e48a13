// SPDX-License-Identifier: GPL-2.0-only
// Time and drawing. view_layout.cpp has the sizes, and view_properties.cpp the keys.
#include "pixels/scenes/view.hpp"

#include <algorithm>

namespace lp55::pixels {
namespace {

/// A coordinate in a frame, wrapped if it is beyond a side that repeats.
int wrapped(int position, int length, unsigned framing, unsigned low_side, unsigned high_side) {
    const bool repeats = (framing & (position < 0 ? low_side : high_side)) != 0;
    if (!repeats || length == 0 || (position >= 0 && position < length))
        return position;
    return (position % length + length) % length;
}

Row part_of(Row row, int begin, int end) {
    return row.subspan(static_cast<std::size_t>(begin), static_cast<std::size_t>(end - begin));
}

} // namespace

View::View(Stage& its_stage) : stage_(its_stage) {
    stage_.count_views(1);
}

View::~View() {
    stage_.count_views(-1);
    stage_.spare_pixels(-static_cast<std::ptrdiff_t>(cache_.size() + content_cache_.capacity()));
}

std::unique_ptr<View> View::made_by(Factory maker, Stage& stage) {
    auto view = maker(stage);
    view->maker_ = maker;
    return view;
}

void View::find(std::string_view label, std::vector<std::pair<View*, int>>& found, int depth) {
    if (label_ == label)
        return void(found.emplace_back(this, depth));
    for (const auto& child : children_)
        child->find(label, found, depth + 1);
}

void View::advance(Duration time) {
    stage_.count_work(animations_.size() * 8);
    animations_.advance(time);
    advance_content(time);
    for (const auto& child : shown())
        child->advance(time);
}

std::optional<Duration> View::next_change() const {
    auto next = animations_.next_change(stage_.now);
    const auto consider = [&](std::optional<Duration> other) {
        if (other && (!next || *other < *next))
            next = other;
    };
    if (pose_.alpha == 0)
        return next;
    consider(next_content_change());
    for (const auto& child : shown())
        consider(child->next_change());
    return next;
}

Duration View::moves_until() const {
    Duration until = animations_.last_end();
    if (pose_.alpha == 0)
        return until;
    if (next_content_change())
        until = std::max(until, content_moves_until());
    for (const auto& child : shown())
        until = std::max(until, child->moves_until());
    return until;
}

bool View::settle() {
    for (const auto& child : shown())
        is_stale_ |= child->settle();
    is_stale_ |= std::exchange(settled_look_, look_) != look_;
    const bool has_moved = std::exchange(settled_pose_, pose_) != pose_;
    if (!is_stale_)
        return has_moved;
    prepare();
    is_stale_ = false;
    reset_caches();
    return true;
}

void View::reset_caches() {
    constexpr std::size_t largest_cache = std::size_t{1} << 20;
    const std::size_t area = look_.frame.width <= max_side && look_.frame.height <= max_side
                                 ? look_.frame.area()
                                 : largest_cache + 1;
    if (area > cache_.size() && area <= largest_cache &&
        stage_.spare_pixels(static_cast<std::ptrdiff_t>(area - cache_.size())))
        cache_.resize(area);
    cached_rows_.assign(area <= cache_.size() ? static_cast<std::size_t>(look_.frame.height) : 0,
                        false);

    const bool reads_across_rows = look_.is_transformed() ||
                                   (look_.orientation & turn::swap) != 0 ||
                                   animations_.has_any({"rotation", "zoom_x", "zoom_y"});
    const unsigned side = ContentCache::side_for(look_.frame);
    if (const std::size_t wanted = std::size_t{side} * side;
        reads_across_rows && wanted > content_cache_.capacity() &&
        stage_.spare_pixels(static_cast<std::ptrdiff_t>(wanted - content_cache_.capacity())))
        content_cache_.resize(side);
    content_cache_.clear();
}

Row View::draw_row(int x, int y, Row out) {
    const auto [width, height] = look_.frame;
    const unsigned clips = pose_.framing >> side::clip_shift;
    const int u = x - pose_.corner().x;
    int v = y - pose_.corner().y;
    const int length = static_cast<int>(out.size());
    const int begin = (clips & side::left) != 0 ? std::clamp(-u, 0, length) : 0;
    const int end = (clips & side::right) != 0 ? std::clamp(width - u, begin, length) : length;
    if (pose_.alpha == 0 || (v < 0 && (clips & side::bottom) != 0) ||
        (v >= height && (clips & side::top) != 0))
        return out.first(0);
    v = wrapped(v, height, pose_.framing, side::bottom, side::top);

    // Each piece lies wholly to the left of the frame, in it, or to its right.
    for (int done = begin; done < end;) {
        const int at = wrapped(u + done, width, pose_.framing, side::left, side::right);
        const int stop = std::min(end, at < 0 ? done - at : at < width ? done + width - at : end);
        draw_inside(at, v, part_of(out, done, stop));
        done = stop;
    }
    const Row drawn = part_of(out, begin, end);
    dim_alpha(drawn, static_cast<unsigned>(pose_.alpha));
    return drawn;
}

void View::draw_inside(int u, int v, Row out) {
    const int width = look_.frame.width;
    if (u < 0 || u >= width || v < 0 || v >= std::ssize(cached_rows_))
        return work_out(u, v, out);
    const Row row = Row(cache_).subspan(Size{width, v}.area(), static_cast<std::size_t>(width));
    if (!cached_rows_[static_cast<std::size_t>(v)]) {
        constexpr int piece = longest_row;
        for (int first = 0; first < width; first += piece)
            work_out(first, v, part_of(row, first, std::min(first + piece, width)));
        cached_rows_[static_cast<std::size_t>(v)] = true;
    }
    stage_.count_work(out.size() / 8);
    std::copy_n(row.begin() + u, out.size(), out.begin());
}

void View::work_out(int u, int v, Row out) {
    const bool flips_x = (look_.orientation & turn::flip_x) != 0;
    const int x = flips_x ? look_.frame.width - 1 - u : u;
    const int y = (look_.orientation & turn::flip_y) != 0 ? look_.frame.height - 1 - v : v;
    const int step = flips_x ? -1 : 1;
    if ((look_.orientation & turn::swap) != 0)
        sample_content({y - look_.content_x, x - look_.content_y}, {0, step}, out);
    else
        sample_content({x - look_.content_x, y - look_.content_y}, {step, 0}, out);

    const Pixel colour = look_.colour.pixel;
    const Pixel background = look_.background.pixel;
    // What was transparent has no colour of its own.
    if (look_.inverts_alpha)
        for (Pixel& pixel : out)
            pixel = pixel.a == 0 ? Pixel{0, 0, 0, 255}
                                 : Pixel{pixel.r, pixel.g, pixel.b,
                                         static_cast<std::uint8_t>(255 - pixel.a)};
    if (look_.is_mask)
        for (Pixel& pixel : out)
            pixel = {colour.r, colour.g, colour.b, pixel.a};
    if (background.a != 0)
        replace_transparent(out, background);
}

void View::draw_content(int x, int y, Row out) {
    fill_row(out, backdrop());
    const int length = static_cast<int>(out.size());
    const int begin = std::clamp(-x, 0, length);
    if (y >= 0 && y < look_.content.height)
        fill_row(part_of(out, begin, std::clamp(look_.content.width - x, begin, length)),
                 look_.colour.pixel);
}

void View::shade(const Gradients& gradients, std::vector<Pixel>& table, std::size_t entries,
                 const Colour& colour) const {
    stage_.count_work(gradients.is_flat() ? entries / 8 : entries * 12);
    gradients.fill(table, entries, colour);
}

void View::draw_child(int x, int y, Row out) {
    const Row drawn = shown().empty() ? out.first(0) : shown().front()->draw_row(x, y, out);
    fill_row({out.begin(), drawn.begin()}, Pixel());
    fill_row({drawn.end(), out.end()}, Pixel());
    dim_alpha(drawn, children_alpha());
}

} // namespace lp55::pixels
