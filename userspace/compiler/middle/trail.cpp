// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/trail.hpp"

#include <algorithm>
#include <functional>

namespace lp55::compiler {
namespace {

constexpr std::size_t longest_tail = 8;

Levels after_sets(Levels levels, std::span<const Segment> sets) {
    for (const Segment& set : sets)
        for (const Led led : set.leds.leds())
            levels[led] = set.curve.to;
    return levels;
}

/// The LEDs that come to a level, at each moment.
using Arrivals = std::vector<LedMask>;

/// By how many moments a level follows the head. The first moments may lack their tail.
std::optional<std::size_t> lag_of(const Arrivals& level, const Arrivals& head) {
    for (std::size_t lag = 1; lag <= longest_tail && lag < head.size(); ++lag) {
        std::size_t i = lag;
        while (i < head.size() && level[i].without(head[i - lag]).empty())
            ++i;
        if (i == head.size())
            return lag;
    }
    return std::nullopt;
}

/// The levels by their lags, the greatest first; or nothing, if some level does not follow.
using Tail = std::map<std::size_t, Level, std::greater<>>;

Tail tail_behind(const std::map<Level, Arrivals>& arrivals, Level head) {
    Tail tail{{0, head}};
    for (const auto& [level, leds] : arrivals) {
        if (level == head)
            continue;
        const auto lag = lag_of(leds, arrivals.at(head));
        if (!lag || !tail.emplace(*lag, level).second)
            return {};
    }
    return tail;
}

} // namespace

std::optional<Trail> as_trail(Timeline timeline) {
    if (!std::ranges::all_of(timeline.segments, &Segment::is_set))
        return std::nullopt;
    const auto moments = timeline.moments();
    std::vector<Levels> levels{{}}; // Before each moment, and after the last.
    std::map<Level, Arrivals> arrivals;
    for (std::size_t i = 0; i < moments.size(); ++i) {
        levels.push_back(after_sets(levels[i], moments[i]));
        for (const Segment& set : moments[i])
            for (const Led led : set.leds.leds()) {
                // A flash within one moment would be lost.
                if (levels[i + 1][led] != set.curve.to)
                    return std::nullopt;
                if (levels[i][led] != set.curve.to)
                    arrivals.try_emplace(set.curve.to, moments.size()).first->second[i] |=
                        LedMask(led);
            }
    }
    const auto head = std::ranges::find_if(arrivals, [&](const auto& each) {
        return std::ranges::none_of(each.second, &LedMask::empty) &&
               tail_behind(arrivals, each.first).size() > 2;
    });
    if (head == arrivals.end())
        return std::nullopt;

    // Before the first moment, an endless trail was where it will be a period later.
    const auto in_period = static_cast<std::size_t>(std::ranges::count_if(
        moments, [&](auto each) { return each[0].start < moments[0][0].start + timeline.period; }));
    const Tail tail = tail_behind(arrivals, head->first);
    std::vector<Segment> segments;
    bool sets_twice = false;
    for (std::size_t i = 0; i < moments.size(); ++i) {
        std::vector<Segment> sets;
        for (const auto& [lag, level] : tail)
            if (const std::size_t at = i + (i < lag ? in_period : 0) - lag; at < moments.size()) {
                sets.push_back(moments[i][0]);
                sets.back().leds = head->second[at];
                sets.back().curve = {level, level};
            }
        if (after_sets(levels[i], sets) != levels[i + 1])
            sets.assign(moments[i].begin(), moments[i].end());
        for (LedMask set; const Segment& each : sets) {
            sets_twice |= !(set & each.leds).empty();
            set |= each.leds;
        }
        segments.insert(segments.end(), sets.begin(), sets.end());
    }
    timeline.segments = std::move(segments);
    timeline.keeps_order = true;
    return Trail{std::move(timeline), sets_twice};
}

} // namespace lp55::compiler
