// SPDX-License-Identifier: GPL-2.0-only
// The keys that every view has.
#include "pixels/scenes/view.hpp"

#include "pixels/scenes/views.hpp"

#include <algorithm>

namespace lp55::pixels {
namespace {

constexpr int furthest = 1'000'000;

} // namespace

unsigned read_sides(const Node& node) {
    using namespace side;
    return node.bits({{"none", 0},
                      {"repeatXmin", left},
                      {"repeatXmax", right},
                      {"repeatX", both_x},
                      {"repeatYmin", bottom},
                      {"repeatYmax", top},
                      {"repeatY", both_y},
                      {"repeatXY", both_x | both_y},
                      {"clipXmin", left << clip_shift},
                      {"clipXmax", right << clip_shift},
                      {"clipX", both_x << clip_shift},
                      {"clipYmin", bottom << clip_shift},
                      {"clipYmax", top << clip_shift},
                      {"clipY", both_y << clip_shift},
                      {"clipXY", clip_all},
                      {"appendLeft", left},
                      {"appendRight", right},
                      {"appendBottom", bottom},
                      {"appendTop", top},
                      {"fillX", both_x},
                      {"fillY", both_y},
                      {"fillXY", both_x | both_y},
                      {"noAdjust", clip_all}});
}

void View::configure(const Node& object) {
    Properties properties([this] { repaint(); });
    describe(properties);
    properties.add(
        "animate", [&](const Node& node) { animations_.add(node, properties, stage_); },
        Phase::late);
    // A value that is set must not be undone by an animation from before.
    for (const Node& member : object.children()) {
        const std::string& key = member.key();
        animations_.stop(key);
        has_new_origin_ |= key == "content_x" || key == "content_y" || key == "sizetocontent";
    }
    repaint();
    properties.apply(object, stage_, "this view");
}

void View::dry_run(const Node& object) const {
    Stage aside = stage_.emptied();
    const auto twin = maker_ != nullptr ? maker_(aside) : std::make_unique<View>(aside);
    // An Expressive Pixels animation is read to fit these.
    twin->given_width_ = given_width_;
    twin->given_height_ = given_height_;
    twin->given_content_width_ = given_content_width_;
    twin->given_content_height_ = given_content_height_;
    twin->configure(object);
}

void View::set_full_frame(bool is_full) {
    is_full_frame_ = is_full;
    if (is_full)
        look_.content_x = look_.content_y = 0;
}

void View::describe(Properties& properties) {
    properties.ignore({"layer_spacing", "layer_fullframe"}); // For a stack around it.
    properties.ignore({"type", "timingpriority", "alignanimations", "haltwhenhidden"});
    properties.add("label", [this](const Node& node) { label_ = node.text(); });
    properties.add("stopanimations", [this](const Node& node) {
        if (node.flag())
            animations_.stop_all();
    });
    properties.add("clear", [this](const Node& node) {
        if (node.flag()) {
            given_content_width_ = given_content_height_ = 0;
            is_full_frame_ = false;
        }
    });
    look_.colour.describe(properties, "color");
    look_.background.describe(properties, "bgcolor");
    properties.add_whole("alpha", pose_.alpha, 0, 255);
    properties.add("visible", [this](const Node& node) { pose_.alpha = node.flag() ? 255 : 0; });
    properties.add_whole("z_order", pose_.z_order, -furthest, furthest);
    properties.add_flag("contentismask", look_.is_mask);
    properties.add_alias("mask", "contentismask");
    properties.add_flag("invertalpha", look_.inverts_alpha);
    properties.add_flag("subsampling", look_.subsamples);
    describe_geometry(properties);
}

void View::describe_geometry(Properties& properties) {
    // A size that the file has not given is animated from what it has come to be.
    const auto add_size = [&](const char* name, int& given, const int& actual) {
        properties.add_knob(
            name, {0, max_side, [&given, &actual] { return given < 0 ? actual : given; },
                   [this, &given](double length) {
                       given = static_cast<int>(std::lround(length));
                       is_full_frame_ &= &given == &given_width_ || &given == &given_height_;
                   }});
    };
    properties.add_whole("x", pose_.x, -furthest, furthest);
    properties.add_whole("y", pose_.y, -furthest, furthest);
    add_size("dx", given_width_, look_.frame.width);
    add_size("dy", given_height_, look_.frame.height);
    properties.add_whole("content_x", look_.content_x, -furthest, furthest);
    properties.add_whole("content_y", look_.content_y, -furthest, furthest);
    add_size("content_dx", given_content_width_, look_.content.width);
    add_size("content_dy", given_content_height_, look_.content.height);
    describe_placement(properties, "x", across_);
    describe_placement(properties, "y", upwards_);
    for (const auto& each : {std::pair{"rel_content_size_x", &relative_width_},
                             {"rel_content_size_y", &relative_height_}})
        properties.add_knob(each.first, {0, 100, [each] { return each.second->value_or(1); },
                                         [each](double share) { *each.second = share; }});
    properties.add(
        "fullframe", [this](const Node& node) { set_full_frame(node.flag()); }, Phase::late);
    properties.add_flag("sizetocontent", sizes_to_content_);
    properties.add(
        "autoadjust",
        [this](const Node& node) {
            auto_adjust_ = read_sides(node);
            if ((auto_adjust_ & (side::both_x | side::both_y)) != 0 &&
                (auto_adjust_ & side::clip_all) != side::clip_all)
                set_full_frame(true);
        },
        Phase::last);
    properties.add("framing", [this](const Node& node) { pose_.framing = read_sides(node); });
    properties.add_alias("wrapmode", "framing");
    properties.add("orientation", [this](const Node& node) {
        using namespace turn;
        look_.orientation = node.bits({{"right", 0},
                                       {"up", swap | flip_x},
                                       {"down", swap | flip_y},
                                       {"left", flip_x | flip_y},
                                       {"swapXY", swap},
                                       {"flipX", flip_x},
                                       {"flipY", flip_y}});
    });
    properties.add_number("scroll_x", look_.scroll_x, -furthest, furthest);
    properties.add_number("scroll_y", look_.scroll_y, -furthest, furthest);
    properties.add_number("zoom_x", look_.zoom_x, 0, 256);
    properties.add_number("zoom_y", look_.zoom_y, 0, 256);
    properties.add_number("rotation", look_.rotation, -furthest, furthest);
}

void View::describe_placement(Properties& properties, const std::string& axis,
                              Placement& placement) {
    for (const bool from_centre : {false, true})
        properties.add_knob((from_centre ? "rel_center_" : "rel_content_") + axis,
                            {-15, 15, [&placement] { return placement.relative.value_or(0); },
                             [&placement, from_centre](double share) {
                                 placement = {share, from_centre};
                             }});
}

} // namespace lp55::pixels
