// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/grouping.hpp"

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

using Segments = std::span<Segment>;

bool touch(Segments segments, LedMask leds) {
    return std::ranges::any_of(segments,
                               [&](const Segment& each) { return !(each.leds & leds).empty(); });
}

} // namespace

void group_segments(Timeline& timeline, bool joins_sets) {
    for (const Segments moment : timeline.moments())
        for (auto later = moment.begin(); later != moment.end(); ++later) {
            if (later->is_set() && (!joins_sets || timeline.keeps_order))
                continue;
            for (auto earlier = later; earlier != moment.begin();) {
                if (!((--earlier)->leds & later->leds).empty())
                    break;
                if (!earlier->leds.empty() && earlier->engine == later->engine &&
                    earlier->is_like(*later)) {
                    earlier->leds |= std::exchange(later->leds, {});
                    break;
                }
            }
        }
    std::erase_if(timeline.segments, [](const Segment& each) { return each.leds.empty(); });
}

void order_sets(Timeline& timeline) {
    if (timeline.keeps_order)
        return;
    // In a loop, the end comes before the beginning.
    PerEngine<LedMask> mapped;
    for (const Segment& segment : timeline.segments)
        mapped[segment.engine] = segment.leds;
    for (const Segments moment : timeline.moments()) {
        const auto fades = std::ranges::find_if_not(moment, &Segment::is_set);
        for (auto set = moment.begin(); set != fades; ++set)
            if (set->leds == mapped[set->engine] && !touch({moment.begin(), set}, set->leds))
                std::rotate(moment.begin(), set, set + 1);
        for (auto fade = fades; fade != moment.end(); ++fade)
            for (auto set = fades; set != moment.begin();)
                if ((--set)->leds == fade->leds && !touch({set + 1, fades}, set->leds))
                    std::rotate(set, set + 1, fades);
        for (const Segment& segment : moment)
            mapped[segment.engine] = segment.leds;
    }
}

} // namespace lp55::compiler
