// SPDX-License-Identifier: GPL-2.0-only
#include "recording/compare.hpp"

#include <algorithm>
#include <cmath>

namespace lp55::recording {
namespace {

/// Whether a signal has `level`, or passes it, within `window` of `time`. It searches outwards,
/// since the window can hold far more changes than are needed.
bool comes_near(const Signal& signal, Time time, Time window, int level, int levels) {
    auto later = change_after(signal, time);
    auto earlier = later;
    const auto level_before = [&](Signal::const_iterator change) -> int {
        return change == signal.begin() ? 0 : std::prev(change)->level;
    };
    const int side = level_before(later) < level ? 1 : -1;
    const auto is_near = [&](int other) { return (level - other) * side <= levels; };
    if (is_near(level_before(later)))
        return true;
    for (bool has_more = true; has_more;) {
        has_more = false;
        if (later != signal.end() && later->time <= time + window) {
            if (is_near((later++)->level))
                return true;
            has_more = true;
        }
        if (earlier != signal.begin() && std::prev(earlier)->time >= time - window) {
            if (is_near(level_before(--earlier)))
                return true;
            has_more = true;
        }
    }
    return false;
}

int level_slack_of(const Signal& signal, double tolerance) {
    const auto highest = std::ranges::max_element(signal, {}, &Change::level);
    return highest == signal.end()
               ? 0
               : std::max(1, static_cast<int>(std::ceil(2 * tolerance * highest->level)));
}

} // namespace

Comparison compare(const Signals& expected, const Signals& found, Time end, const Slack& slack,
                   Time shift) {
    Comparison result;
    for (const Led led : all_leds) {
        const Signal& one = expected[led];
        const Signal& other = found[led];
        const int levels = level_slack_of(one, slack.tolerance);
        auto next_one = change_after(one, Time::zero());
        auto next_other = change_after(other, shift);
        Level wanted = level_at(one, Time::zero());
        Level given = level_at(other, shift);
        const auto agrees_at = [&](Time time) {
            return comes_near(other, time + shift, slack.at(time), wanted, levels) &&
                   comes_near(one, time, slack.at(time), given, levels);
        };
        for (Time now{}; now < end;) {
            const Time one_changes = next_one == one.end() ? end : next_one->time;
            const Time other_changes = next_other == other.end() ? end : next_other->time - shift;
            const Time until = std::min({one_changes, other_changes, end});
            if (std::abs(wanted - given) > levels &&
                !(agrees_at(now) && agrees_at((now + until) / 2) && agrees_at(until))) {
                const Difference difference{led, now, until, wanted, given};
                if (!result.first || now < result.first->begin)
                    result.first = difference;
                if (!result.last || until > result.last->end)
                    result.last = difference;
            }
            now = until;
            if (next_one != one.end() && one_changes == now)
                wanted = (next_one++)->level;
            if (next_other != other.end() && other_changes == now)
                given = (next_other++)->level;
        }
    }
    return result;
}

} // namespace lp55::recording
