// SPDX-License-Identifier: GPL-2.0-only
#include "recording/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

namespace lp55::recording {
namespace {

/// Where segments begin or end together.
struct Instant {
    struct Start {
        Led led;
        const Segment* segment;
        std::size_t end; ///< The instant at which it ends.
    };
    Time time;
    std::vector<Start> starts = {};
};

/// The roundest time within `slack` of `time`.
Duration simplest(Time time, Time slack) {
    for (const double unit : {60e3, 10e3, 1e3, 500.0, 100.0, 50.0, 10.0, 5.0, 1.0, 0.5, 0.1, 0.01})
        if (const Time rounded(std::round(time.count() / unit) * unit);
            rounded > Time::zero() && abs(rounded - time) <= slack)
            return std::chrono::round<std::chrono::microseconds>(rounded);
    return std::max(std::chrono::round<std::chrono::microseconds>(time),
                    std::chrono::microseconds(1));
}

std::vector<Instant> find_instants(const PerLed<std::vector<Segment>>& segments, LedMask leds,
                                   const TimeOptions& options) {
    struct Edge {
        Time time;
        Led led;
        const Segment* segment;
        bool is_end;
    };
    std::vector<Edge> edges;
    for (const Led led : leds.leds())
        for (const Segment& segment : segments[led]) {
            // Rounding must not put the end of a fade after the start of the next.
            if (!edges.empty() && edges.back().led == led)
                edges.back().time = std::min(edges.back().time, segment.start);
            edges.push_back({segment.start, led, &segment, false});
            if (segment.length > Time::zero())
                edges.push_back({segment.start + segment.length, led, &segment, true});
        }
    std::ranges::stable_sort(edges, {}, &Edge::time);

    std::vector<Instant> instants{{Time::zero()}};
    PerLed<std::pair<std::size_t, std::size_t>> latest{};
    // The first changes wait only for the program to start.
    Time previous = setup_time / 4;
    for (const auto& [time, led, segment, is_end] : edges) {
        const bool is_fade = segment->length > Time::zero();
        const bool conflicts =
            (is_end || !is_fade) &&
            std::ranges::count(instants.back().starts, led, &Instant::Start::led) > 0;
        if (conflicts || time - previous > options.together ||
            time - instants.back().time > std::max(setup_time, options.together))
            instants.push_back({time});
        previous = time;
        const std::size_t now = instants.size() - 1;
        if (is_end) {
            instants[latest[led].first].starts[latest[led].second].end = now;
        } else {
            latest[led] = {now, instants.back().starts.size()};
            instants.back().starts.push_back({led, segment, now});
        }
    }
    return instants;
}

/// The time from each instant to the next. Gaps that are nearly equal become their rounded mean.
std::vector<Duration> even_gaps(const std::vector<Instant>& instants, const TimeOptions& options) {
    std::vector<std::pair<Time, std::size_t>> sorted;
    for (std::size_t i = 0; i + 1 < instants.size(); ++i)
        sorted.emplace_back(instants[i + 1].time - instants[i].time, i);
    std::ranges::sort(sorted);
    std::vector<Duration> gaps(instants.size());
    for (auto first = sorted.begin(); first != sorted.end();) {
        const Time most = first->first + std::max(std::min(options.equal, first->first * 0.6),
                                                  first->first * options.tolerance);
        auto end = first;
        Time sum{};
        for (; end != sorted.end() && end->first <= most; ++end)
            sum += end->first;
        const Time mean = sum / static_cast<double>(end - first);
        const Duration gap = simplest(mean, std::max(Time(0.02), mean * options.tolerance));
        for (; first != end; ++first)
            gaps[first->second] = gap;
    }
    return gaps;
}

/// Changes all gaps of one length, so that those from `first` to `end` add up to `period`.
void fit_period(std::vector<Duration>& gaps, std::size_t first, std::size_t end, Duration period) {
    std::map<Duration, std::int64_t> counts;
    for (std::size_t i = first; i < end; ++i) {
        ++counts[gaps[i]];
        period -= gaps[i];
    }
    const auto [gap, count] = *std::ranges::max_element(counts, {}, [&](const auto& each) {
        const bool can_bear = abs(period) < each.first * each.second / 20;
        return std::tuple(can_bear, can_bear && period % each.second == Duration::zero(),
                          each.first * each.second);
    });
    if (abs(period) < gap * count / 2)
        std::ranges::replace(gaps, gap, gap + period / count);
}

/// The moments from the instant `first` to `end`. Only the first may have no actions.
std::vector<Moment> moments_of(const std::vector<Instant>& instants,
                               const std::vector<Duration>& times, std::size_t first,
                               std::size_t end) {
    std::vector<Moment> moments;
    for (std::size_t i = first; i < end; ++i) {
        if (i == first || !instants[i].starts.empty())
            moments.emplace_back();
        Moment& moment = moments.back();
        moment.gap += times[i + 1] - times[i];
        for (const auto& [led, segment, last] : instants[i].starts)
            moment.actions.push_back(
                {led, segment->from, segment->to, times[last] - times[i], segment->ease});
        std::ranges::stable_sort(moment.actions, {}, &Action::led);
    }
    return moments;
}

/// Moves the beginning of the loop back for as long as the lead-in does what the loop's end does.
class LoopExtender {
public:
    LoopExtender(Timeline& timeline, const TimeOptions& options)
        : lead_in_(timeline.lead_in), loop_(timeline.loop), options_(options) {}

    void extend() {
        while (!lead_in_.empty() && is_near(lead_in_.back().gap, loop_.back().gap)) {
            const auto rest = beyond_loop(lead_in_.back());
            if (!rest)
                return;
            std::rotate(loop_.begin(), loop_.end() - 1, loop_.end());
            lead_in_.pop_back();
            if (!rest->empty()) {
                lead_in_.push_back({*rest, {}});
                return;
            }
        }
    }

private:
    /// A first iteration takes a few ticks more or less than the others.
    bool is_near(Duration one, Duration other) const {
        return abs(one - other) <=
               std::max(std::min<Time>(options_.equal + setup_time / 3, other / 2),
                        Time(other) * options_.tolerance);
    }

    /// Whether an LED stands at `level` when the lead-in's last moment begins.
    bool stands_at(Led led, Level level) const {
        Duration since{};
        for (auto moment = lead_in_.rbegin() + 1; moment != lead_in_.rend(); ++moment) {
            since += moment->gap;
            for (auto action = moment->actions.rbegin(); action != moment->actions.rend(); ++action)
                if (action->led == led)
                    return action->to == level && action->length <= since;
        }
        return level == 0;
    }

    /// What must be done before the loop's last moment, for that to stand in for `moment`.
    std::optional<std::vector<Action>> beyond_loop(const Moment& moment) const {
        std::vector<Action> rest = moment.actions;
        for (const Action& action : loop_.back().actions) {
            const auto own = std::ranges::find_if(rest, [&](const Action& each) {
                return each.led == action.led && each.is_fade() == action.is_fade();
            });
            if (own == rest.end()) {
                if (action.is_fade() || !stands_at(action.led, action.to))
                    return std::nullopt;
            } else if (own->to == action.to && own->ease == action.ease &&
                       (!action.is_fade() ||
                        (own->from == action.from && is_near(own->length, action.length)))) {
                rest.erase(own);
            } else {
                return std::nullopt;
            }
        }
        for (const Action& action : rest)
            if (action.is_fade() &&
                std::ranges::count(loop_.back().actions, action.led, &Action::led) > 0)
                return std::nullopt;
        return rest;
    }

    std::vector<Moment>& lead_in_;
    std::vector<Moment>& loop_;
    const TimeOptions& options_;
};

/// A part may repeat several times within the track's period.
void shorten_loop(std::vector<Moment>& loop) {
    const auto is_same_action = [](const Action& one, const Action& other) {
        return std::tie(one.led, one.from, one.to, one.length, one.ease) ==
               std::tie(other.led, other.from, other.to, other.length, other.ease);
    };
    const auto is_same = [&](const Moment& one, const Moment& other) {
        return one.gap == other.gap &&
               std::ranges::equal(one.actions, other.actions, is_same_action);
    };
    for (std::ptrdiff_t length = 1; 2 * length <= std::ssize(loop); ++length)
        if (std::ssize(loop) % length == 0 &&
            std::equal(loop.begin() + length, loop.end(), loop.begin(), is_same))
            loop.resize(static_cast<std::size_t>(length));
}

Timeline make_timeline(const Track& track, const std::vector<Instant>& instants,
                       const TimeOptions& options) {
    const auto first_start = [&](Time from) {
        return static_cast<std::size_t>(std::ranges::find_if(instants,
                                                             [&](const Instant& instant) {
                                                                 return instant.time >= from &&
                                                                        !instant.starts.empty();
                                                             }) -
                                        instants.begin());
    };
    // Nothing that began in the lead-in lasts beyond the first period.
    std::size_t first =
        track.repeats() ? first_start(track.lead_in + track.period) : instants.size();
    const std::size_t end = first == instants.size()
                                ? first
                                : first_start(instants[first].time + track.period - Time(0.01));
    if (end == instants.size())
        first = end;

    std::vector<Duration> gaps = even_gaps(instants, options);
    if (first < end)
        fit_period(gaps, first, end, simplest(track.period, track.period * options.tolerance / 2));
    std::vector<Duration> times(gaps.size() + 1);
    std::partial_sum(gaps.begin(), gaps.end(), times.begin() + 1);

    Timeline timeline{moments_of(instants, times, 0, first),
                      moments_of(instants, times, first, end)};
    if (!timeline.loop.empty()) {
        shorten_loop(timeline.loop);
        LoopExtender(timeline, options).extend();
    }
    return timeline;
}

} // namespace

Time length_to_fit(const Track& track) {
    return track.repeats() ? track.lead_in + 5 * track.period : Time::max();
}

std::vector<Timeline> make_timelines(const Track& track,
                                     const PerLed<std::vector<Segment>>& segments,
                                     const Partition& parts, const TimeOptions& options) {
    std::vector<Timeline> timelines;
    timelines.reserve(parts.size());
    for (const LedMask leds : parts)
        timelines.push_back(make_timeline(track, find_instants(segments, leds, options), options));
    return timelines;
}

} // namespace lp55::recording
