// SPDX-License-Identifier: GPL-2.0-only
#include "recording/parts.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lp55::recording {
namespace {

/// Returns nothing if the two drift against each other, or one would have to be unrolled far.
std::optional<Time> common_period(const Track& one, const Track& other) {
    constexpr int max_iterations = 8;
    const auto [shorter, longer] = std::minmax(one.period, other.period);
    if (shorter == Time::zero())
        return longer == Time::zero() || abs(one.lead_in - other.lead_in) <= 2 * longer
                   ? std::optional(longer)
                   : std::nullopt;
    if (abs(one.lead_in - other.lead_in) > max_iterations * shorter)
        return std::nullopt;
    for (Time period = longer; period <= max_iterations * shorter; period += longer)
        if (std::fmod(period.count(), shorter.count()) == 0)
            return period;
    return std::nullopt;
}

Track joined(const Track& one, const Track& other, Time period) {
    Track both{{}, std::max(one.lead_in, other.lead_in), period};
    for (const Track* track : {&one, &other}) {
        const Signals signals =
            track->repeats() ? track->played(both.lead_in + period) : track->signals;
        for (const Led led : track->leds().leds())
            both.signals[led] = signals[led];
    }
    return both;
}

template <typename Related>
Partition partition_by(LedMask leds, Related related) {
    Partition parts;
    for (const Led led : leds.leds()) {
        LedMask own(led);
        std::erase_if(parts, [&](LedMask part) {
            const bool joins =
                std::ranges::any_of(part.leds(), [&](Led other) { return related(led, other); });
            own |= joins ? part : LedMask();
            return joins;
        });
        parts.push_back(own);
    }
    std::ranges::sort(parts, {}, [](LedMask part) { return part.leds().front(); });
    return parts;
}

std::string names_of(LedMask leds) {
    std::vector<std::string> names;
    for (const Led led : leds.leds())
        names.push_back(fmt::format("D{}", led.number()));
    return join(names, "+");
}

} // namespace

std::vector<Track> join_tracks(std::vector<Track> tracks) {
    for (std::size_t first = 0; first < tracks.size(); ++first)
        for (std::size_t second = tracks.size() - 1; second > first; --second)
            if (const auto period = common_period(tracks[first], tracks[second])) {
                tracks[first] = joined(tracks[first], tracks[second], *period);
                tracks.erase(tracks.begin() + static_cast<std::ptrdiff_t>(second));
            }
    return tracks;
}

Partition by_signal(const Track& track) {
    const auto is_same = [](const Change& one, const Change& other) {
        return one.level == other.level && abs(one.time - other.time) <= setup_time / 2;
    };
    return partition_by(track.leds(), [&](Led one, Led other) {
        return std::ranges::equal(track.signals[one], track.signals[other], is_same);
    });
}

Partition by_rhythm(const PerLed<std::vector<Segment>>& segments, Time resolution) {
    PerLed<std::vector<Time>> edges;
    LedMask leds;
    for (const Led led : all_leds)
        for (const Segment& segment : segments[led]) {
            edges[led].push_back(segment.start);
            edges[led].push_back(segment.start + segment.length);
            leds |= LedMask(led);
        }
    const Time near = setup_time / 2 + resolution;
    const auto keeps_time_with = [&](Led one, Led other) {
        const auto shared = std::ranges::count_if(edges[one], [&](Time time) {
            const auto next = std::ranges::lower_bound(edges[other], time - near);
            return next != edges[other].end() && *next <= time + near;
        });
        return 4 * shared >= std::ssize(edges[one]);
    };
    return partition_by(leds, [&](Led one, Led other) {
        return keeps_time_with(one, other) && keeps_time_with(other, one);
    });
}

Recording for_basic_chip(Recording recording, const Chip& chip, Diagnostics& diagnostics) {
    constexpr LedMask outputs = LedMask::from_bits(0b111);
    if (std::ranges::all_of(recording.tracks, [&](const Track& track) {
            return track.leds().without(outputs).empty();
        }))
        return recording;

    std::vector<std::pair<LedMask, Track*>> sets;
    for (Track& track : recording.tracks)
        for (const LedMask leds : by_signal(track))
            sets.emplace_back(leds, &track);
    if (sets.size() > Engine::count)
        throw SourceError(
            whole_file(recording.name),
            {Diag::too_few_engines, fmt::format("the recording has {} independent LED sequences, "
                                                "but the {} has only three engines",
                                                sets.size(), chip.title)});
    std::ranges::sort(sets, {}, [](const auto& set) { return set.first.leds().front(); });

    std::vector<Signal> signals;
    signals.reserve(sets.size());
    for (const auto& [leds, track] : sets)
        signals.push_back(track->signals[leds.leds().front()]);
    for (Track& track : recording.tracks)
        track.signals = {};
    std::vector<std::string> moves;
    for (std::size_t i = 0; i < sets.size(); ++i) {
        sets[i].second->signals[Led::from_index(i)] = signals[i];
        moves.push_back(fmt::format("engine{} plays {}", i + 1, names_of(sets[i].first)));
    }
    diagnostics.emplace_back(
        Severity::note, whole_file(recording.name),
        Problem{Diag::leds_moved, fmt::format("on the {}, {}", chip.title, join(moves, ", "))});
    return recording;
}

} // namespace lp55::recording
