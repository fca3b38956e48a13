// SPDX-License-Identifier: GPL-2.0-only
#include "recording/period.hpp"

#include "base/clock.hpp"
#include "base/diagnostic.hpp"
#include "recording/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <map>

namespace lp55::recording {
namespace {

/// The darkness before a program's first instruction is no part of its later periods.
Track repeat_whole(const Track& once, Time period) {
    Track track{once.played(period), period, period};
    for (Signal& signal : track.signals.values) {
        const Signal first = signal;
        if (first.empty() || first.front().time > std::min(setup_time, period / 8))
            append(signal, period, 0);
        for (const Change& change : first)
            append(signal, change.time + period, change.level);
    }
    return track;
}

/// The middle and the length of the longest stretch between `begin` and `end` with no change.
std::pair<Time, Time> longest_pause(const Signals& signals, Time begin, Time end) {
    std::vector<Time> times{begin, end};
    for (const Signal& signal : signals)
        for (auto at = change_after(signal, begin); at != signal.end() && at->time < end; ++at)
            times.push_back(at->time);
    std::ranges::sort(times);
    std::pair longest(begin, Time::zero());
    for (std::size_t i = 1; i < times.size(); ++i)
        if (times[i] - times[i - 1] > longest.second)
            longest = {(times[i] + times[i - 1]) / 2, times[i] - times[i - 1]};
    return longest;
}

/// The median time after which the changes from `begin` on come again, if any does.
std::optional<Time> measured_period(const Signals& signals, Time begin, Time period, Time window) {
    constexpr std::ptrdiff_t max_neighbours = 64;
    std::vector<Time> found;
    for (const Signal& signal : signals)
        for (auto change = change_after(signal, begin - window); change != signal.end(); ++change) {
            const auto due = change_after(signal, change->time + period);
            Time nearest = Time::max();
            for (auto again = due - std::min(max_neighbours, due - change - 1);
                 again != signal.end() && again - due < max_neighbours; ++again)
                if (const Time after = again->time - change->time;
                    again->level == change->level && abs(after - period) < abs(nearest - period))
                    nearest = after;
            if (abs(nearest - period) <= window)
                found.push_back(nearest);
        }
    if (found.empty())
        return std::nullopt;
    std::ranges::sort(found);
    return found[found.size() / 2];
}

[[noreturn]] void refuse_period(const Recording& recording, Time period,
                                const Difference& difference, Time later) {
    const Time time = (difference.begin + difference.end) / 2;
    throw SourceError(
        whole_file(recording.name),
        {Diag::not_periodic,
         fmt::format("the recording does not repeat every {}: D{} is at {} after {:.0f} ms, but at "
                     "{} {}",
                     format_duration(period), difference.led.number(), difference.expected,
                     time.count(), difference.found,
                     later > Time::zero() ? fmt::format("after {:.0f} ms", (time + later).count())
                                          : "at that point of an earlier period"),
         "check the period; a lead-in must be followed by at least two periods"});
}

Recording restricted_to(Recording recording, LedMask leds) {
    for (const Led led : LedMask::all().without(leds).leds())
        recording.tracks.front().signals[led].clear();
    return recording;
}

/// If none fits, the error is that of the first.
Time best_period(const Recording& recording, std::span<const Time> periods, double tolerance) {
    std::map<Time, Time> by_length;
    std::exception_ptr refusal;
    for (const Time period : periods) {
        try {
            const Track track = with_period(recording, period, tolerance).tracks.front();
            by_length.emplace(track.lead_in + period, period);
        } catch (const SourceError&) {
            refusal = refusal ? refusal : std::current_exception();
        }
    }
    if (by_length.empty())
        std::rethrow_exception(refusal);
    return by_length.begin()->second;
}

} // namespace

Recording with_period(Recording recording, Time period, double tolerance) {
    if (period < Time(1) || period > max_length)
        throw UsageError({Diag::out_of_range, "the period is out of range (1 ms to 30 days)"});
    const Track once = recording.tracks.front();
    const Time length = once.lead_in;
    const Time window =
        std::min(setup_time, period / 8) + period * tolerance + recording.resolution;
    if (length <= period + window) {
        recording.tracks = {repeat_whole(once, period)};
        return recording;
    }

    // The last change of a recording may be one whose counterpart comes just after the end.
    const auto last = compare(once.signals, once.signals, length - period - window,
                              {window, 0, tolerance}, period)
                          .last;
    const Time lead_in = last ? last->end : Time::zero();
    const auto measured = measured_period(once.signals, lead_in, period, window);
    // A recording that has a row for each change does not show how long its last levels lasted.
    const Time unseen = longest_pause(once.signals, lead_in, length).second;
    if (last && lead_in > window &&
        length + (measured ? unseen : Time::zero()) + 2 * window < lead_in + 2 * period)
        refuse_period(recording, period, *last, period);

    // The period is cut out as it was recorded, so that its ends meet, and then stretched.
    const Time actual = measured.value_or(period);
    const Time latest = std::max(length - actual, Time::zero());
    const Time earliest = std::min(lead_in + 2 * window, latest);
    const Time loop_start =
        longest_pause(once.signals, earliest, std::min(earliest + actual, latest)).first;
    Track track{once.played(loop_start + actual), loop_start, actual};
    if (length / actual * static_cast<double>(track.change_count()) < 8.0 * max_changes)
        if (const auto stray = compare(once.signals, track.played(length + length), length,
                                       {window + recording.resolution,
                                        tolerance + recording.resolution / period, tolerance})
                                   .first)
            refuse_period(recording, period, *stray, {});

    const double stretch = period / actual;
    for (Signal& signal : track.signals.values)
        for (Change& change : signal)
            change.time *= stretch;
    recording.tracks = {{std::move(track.signals), loop_start * stretch, period}};
    return recording;
}

Recording with_periods(Recording recording, std::span<const Time> periods, double tolerance) {
    if (periods.size() == 1)
        return with_period(std::move(recording), periods.front(), tolerance);
    std::map<Time, LedMask> groups;
    for (const Led led : recording.tracks.front().leds().leds())
        groups[best_period(restricted_to(recording, LedMask(led)), periods, tolerance)] |=
            LedMask(led);
    std::vector<Track> tracks;
    tracks.reserve(groups.size());
    for (const auto& [period, leds] : groups)
        tracks.push_back(
            with_period(restricted_to(recording, leds), period, tolerance).tracks.front());
    recording.tracks = std::move(tracks);
    return recording;
}

} // namespace lp55::recording
