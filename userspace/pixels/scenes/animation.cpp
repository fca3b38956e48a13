// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/animation.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"
#include "pixels/scenes/stage.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::pixels {
namespace {

/// What lasts this long is as good as endless, and much more could not be counted.
constexpr Duration decades = std::chrono::hours(24 * 365 * 30);

} // namespace

double ease(Easing easing, double steepness, double time) {
    const auto bend = [](double z) { return 1 / (1 + std::exp(-z)) - 0.5; };
    const auto both = [&](double t) {
        return 0.5 + bend(steepness * (2 * t - 1)) / (2 * bend(steepness));
    };
    switch (easing) {
    case Easing::in:
        return 2 * both(time / 2);
    case Easing::out:
        return 2 * both((time + 1) / 2) - 1;
    case Easing::in_out:
        return both(time);
    case Easing::linear:
        break;
    }
    return time;
}

std::optional<Duration> Animations::Animation::end() const {
    if (length > Duration::zero() && (cycles <= 0 || decades / length < cycles))
        return std::nullopt;
    return start + length * std::max(cycles, 0);
}

void Animations::Animation::apply(Duration time) const {
    if (const auto last = end(); last && time >= *last)
        return knob.set(reverses && cycles > 0 && cycles % 2 == 0 ? *from : to);
    Duration passed = time - start;
    if (step_time > Duration::zero())
        passed -= passed % step_time;
    const bool goes_back = reverses && passed / length % 2 == 1;
    const double begin = goes_back ? to : *from;
    double way = ((goes_back ? *from : to) - begin) *
                 ease(easing, steepness, std::chrono::duration<double>(passed % length) / length);
    if (step_size > 0)
        way = std::trunc(way / step_size) * step_size;
    knob.set(begin + way);
}

void Animations::add(const Node& node, const Properties& properties, Stage& stage) {
    constexpr std::size_t max_animations = 1000;
    Duration anchor_end = stage.now;
    for (const Node& each : node.one_or_many()) {
        Animation made;
        made.knob = properties.knob(each.require("property"));
        made.property = lower_case(each.require("property").text());
        made.to = each.require("to").number(made.knob.least, made.knob.most);
        made.length = stage.read_time(each.require("time"));
        Duration delay{};
        bool is_anchor = false;
        bool follows_anchor = false;

        Properties keys;
        keys.ignore({"property", "to", "time"});
        keys.add("from", [&](const Node& value) {
            made.from = value.number(made.knob.least, made.knob.most);
        });
        keys.add("function", [&](const Node& value) {
            made.easing = static_cast<Easing>(
                value.bits({{"linear", 0}, {"easein", 1}, {"easeout", 2}, {"easeinout", 3}}) & 3);
        });
        keys.add("delay", [&](const Node& value) { delay = stage.read_time(value); });
        keys.add("minsteptime",
                 [&](const Node& value) { made.step_time = stage.read_time(value); });
        keys.add_number("param", made.steepness, 0.01, 100);
        keys.add_number("stepsize", made.step_size, 0, 1e6);
        keys.add_whole("cycles", made.cycles, -1'000'000, 1'000'000);
        keys.add_flag("autoreverse", made.reverses);
        keys.add_flag("makeanchor", is_anchor);
        keys.add_flag("afteranchor", follows_anchor);
        keys.apply(each, stage, "an animation");

        made.start = (follows_anchor ? anchor_end : stage.now) + delay;
        if (made.start - stage.now > decades)
            each.fail({Diag::invalid_property,
                       "this animation would never begin: its anchor does not end"});
        if (is_anchor)
            anchor_end = made.end().value_or(Duration::max() / 2);
        if (running_.size() == max_animations)
            each.fail(
                {Diag::limit_exceeded, "too many animations in this view (the maximum is 1000)"});
        running_.insert(std::ranges::upper_bound(running_, made.start, {}, &Animation::start),
                        made);
    }
}

void Animations::stop(std::string_view property) {
    std::erase_if(running_, [&](const Animation& each) { return each.property == property; });
}

bool Animations::has_any(std::initializer_list<std::string_view> properties) const {
    return std::ranges::find_first_of(running_, properties, {}, &Animation::property) !=
           running_.end();
}

void Animations::advance(Duration time) {
    const auto begun = std::ranges::upper_bound(running_, time, {}, &Animation::start);
    // Those before this are in force: one for each property, so never many.
    auto in_force = running_.begin();
    for (auto each = running_.begin(); each != begun; ++each) {
        if (!each->from) {
            // It starts from the value that the earlier ones gave at that moment.
            for (auto earlier = running_.begin(); earlier != in_force; ++earlier)
                earlier->apply(each->start);
            each->from = each->knob.get();
        }
        // Of two on one property, the later takes over.
        in_force = std::remove_if(running_.begin(), in_force, [&](const Animation& earlier) {
            return earlier.property == each->property;
        });
        if (in_force != each)
            *in_force = std::move(*each);
        ++in_force;
    }
    for (auto each = running_.begin(); each != in_force; ++each)
        each->apply(time);
    running_.erase(in_force, begun);
    std::erase_if(running_, [&](const Animation& each) {
        return each.end().value_or(Duration::max()) <= time;
    });
}

std::optional<Duration> Animations::next_change(Duration time) const {
    return running_.empty() ? std::nullopt : std::optional(std::max(time, running_.front().start));
}

Duration Animations::last_end() const {
    Duration last{};
    for (const Animation& each : running_)
        last = std::max(last, each.end().value_or(Duration::max()));
    return last;
}

} // namespace lp55::pixels
