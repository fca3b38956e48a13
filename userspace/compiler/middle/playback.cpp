// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/playback.hpp"

#include "base/problem.hpp"
#include "compiler/middle/handover.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace lp55::compiler {
namespace {

/// `count` items from `first` on come again and again.
struct Repetition {
    std::size_t first = 0;
    std::size_t count = 0;
};

/// Takes the items of the last `period` before `end`, and looks how far back they repeat. Returns
/// nothing unless they come at least twice.
std::optional<Repetition> find_repetition(const std::vector<Duration>& times, Duration end,
                                          Duration period, const auto& are_alike) {
    const auto before = [&](Duration time) {
        return static_cast<std::size_t>(std::ranges::lower_bound(times, time) - times.begin());
    };
    const std::size_t last = before(end);
    Repetition found{before(end - period), 0};
    found.count = last - found.first;
    if (found.count == 0)
        return found;
    for (std::size_t i = found.first; i-- > 0; found.first = i)
        if (times[i] + period != times[i + found.count] || !are_alike(i, i + found.count))
            break;
    return last - found.first >= 2 * found.count ? std::optional(found) : std::nullopt;
}

struct Meeting {
    Duration time;
    Team team;
};

/// When the engines of an endless timeline repeat.
class Beat {
public:
    explicit Beat(const Timeline& timeline)
        // What becomes of the LEDs after the last period is not known.
        : end(timeline.length - timeline.period) {
        for (const Segment& segment : timeline.segments) {
            own_[segment.engine].push_back(&segment);
            starts_[segment.engine].push_back(segment.start);
        }
        constexpr int max_periods = 6;
        for (int periods = 1; !repeats_after(timeline.period * periods); ++periods)
            if (periods == max_periods)
                throw CompileError(timeline.segments.back().place.text,
                                   {Diag::unknown_fade_level,
                                    "the levels of this loop differ between iterations, because "
                                    "its background fades are interrupted",
                                    "'set' the LEDs before they fade"});
    }

    /// The moments at which the engines meet, or none if one of them is always in a fade.
    std::vector<Meeting> meetings(bool is_often) const {
        Duration::rep rounds = 0;
        for (const Engine engine : looping.engines())
            rounds = std::gcd(rounds, is_often ? rounds_in_period(engine) : 1);
        if (looping.size() < 2)
            return {};
        const Duration step = period / rounds;
        // The more engines are between two segments anyway, the fewer waits are cut in two.
        std::map<Duration, int> merits;
        for (const Engine engine : looping.engines())
            for (const Segment* segment : own_[engine])
                for (const Duration time : {segment->start, segment->end()})
                    if (time > from_ && time <= from_ + step && !is_in_a_fade(time))
                        merits[time] |= trigger_of(engine);
        const auto best = std::ranges::max_element(merits, {}, [](const auto& each) {
            return std::pair(std::popcount(static_cast<unsigned>(each.second)), each.first);
        });
        std::vector<Meeting> found;
        for (Duration time = best != merits.end() ? best->first : end; time < end; time += step)
            found.push_back({time, looping});
        return found;
    }

    bool is_in_loop(const Meeting& meeting) const {
        return meeting.time >= from_ && meeting.team.without(looping) != meeting.team;
    }

    Duration end;
    Duration period{};
    Team looping;

private:
    bool repeats_after(Duration time) {
        period = time;
        looping = {};
        from_ = {};
        for (const Engine engine : all_engines) {
            const auto& own = own_[engine];
            const auto found = find_repetition(starts_[engine], end, period, [&](auto i, auto j) {
                return own[i]->leds == own[j]->leds && own[i]->is_like(*own[j]);
            });
            if (!found)
                return false;
            repetitions_[engine] = *found;
            if (found->count > 0) {
                looping |= Team(engine);
                from_ = std::max(from_, own[found->first]->start);
            }
        }
        return true;
    }

    /// How often an engine does the same in a period, to whatever LEDs.
    Duration::rep rounds_in_period(Engine engine) const {
        const auto [first, count] = repetitions_[engine];
        const auto cycle = std::span(own_[engine]).subspan(first, 2 * count);
        for (std::size_t length = 1; length < count; ++length) {
            const auto rounds = static_cast<Duration::rep>(count / length);
            const auto comes_again = [&](const Segment* one, const Segment* other) {
                return (other->start - one->start) * rounds == period && one->is_like(*other);
            };
            if (count % length == 0 &&
                std::ranges::equal(cycle.first(count), cycle.subspan(length, count), comes_again))
                return rounds;
        }
        return 1;
    }

    bool is_in_a_fade(Duration time) const {
        return std::ranges::any_of(looping.engines(), [&](Engine engine) {
            const auto& starts = starts_[engine];
            const auto next = std::ranges::lower_bound(starts, time) - starts.begin();
            return next > 0 && own_[engine].begin()[next - 1]->end() > time;
        });
    }

    PerEngine<std::vector<const Segment*>> own_;
    PerEngine<std::vector<Duration>> starts_;
    PerEngine<Repetition> repetitions_;
    Duration from_{}; ///< When the last engine begins to repeat.
};

/// Engines that share a `repeat` meet after each round.
std::vector<Meeting> meetings_of_rounds(const Timeline& timeline) {
    std::vector<Meeting> meetings;
    std::map<unsigned, Team> teams;
    for (const auto& [time, leds] : timeline.round_ends) {
        const auto [team, is_new] = teams.try_emplace(leds.bits());
        for (const Segment& segment :
             is_new ? std::span(timeline.segments) : std::span<const Segment>())
            if (!(segment.leds & leds).empty())
                team->second |= Team(segment.engine);
        if (team->second.size() > 1)
            meetings.push_back({time, team->second});
    }
    return meetings;
}

class Playback {
public:
    Playback(const Timeline& timeline, const PlaybackOptions& options, Lanes& lanes)
        : timeline_(timeline), options_(options), lanes_(lanes) {}

    void play(Team team, const std::vector<Meeting>& meetings) {
        for (const Engine engine : team.engines())
            times_[engine].assign(lanes_[engine].steps.size(), Duration::min());
        const auto& segments = timeline_.segments;
        const auto handovers = options_.leds_move ? find_handovers(timeline_, options_.tolerance)
                                                  : std::vector<Handover>(segments.size());
        auto meeting = meetings.begin();
        for (std::size_t i = 0; i < segments.size(); ++i) {
            for (; meeting != meetings.end() && meeting->time <= segments[i].start; ++meeting)
                meet(*meeting);
            add(segments[i], handovers[i]);
        }
        for (; meeting != meetings.end(); ++meeting)
            meet(*meeting);
        if (timeline_.period == Duration::zero())
            for (const Engine engine : team.engines())
                advance(engine, timeline_.length);
    }

    void close_loop(Engine engine, const Beat& beat, std::optional<Lockstep> lockstep) {
        Steps& steps = lanes_[engine].steps;
        const auto found = find_repetition(times_[engine], beat.end, beat.period,
                                           [&](auto i, auto j) { return steps[i] == steps[j]; });
        if (!found)
            throw CompileError(place_.text, {Diag::too_few_engines,
                                             "the engines cannot be synchronized in this loop"});
        const auto body = std::span(steps).subspan(found->first, found->count);
        Step loop{.action = Action::rounds,
                  .place = body.back().place,
                  .lockstep = lockstep,
                  .body = {body.begin(), body.end()}};
        steps.resize(found->first);
        steps.push_back(std::move(loop));
        lanes_[engine].idle = {};
    }

private:
    void advance(Engine engine, Duration time) {
        const auto wait = timeline_.waits.lower_bound(time);
        lanes_.pass(Team(engine), time - std::exchange(clocks_[engine], time),
                    wait != timeline_.waits.begin() ? std::prev(wait)->second : place_);
    }

    /// Dates the steps that were just added. A wait counts to what follows it.
    void stamp(Engine engine, Duration time) {
        times_[engine].resize(lanes_[engine].steps.size(), time);
    }

    /// It comes before any idle time.
    void unmap(Engine engine) {
        if (options_.leds_move && std::exchange(mapped_[engine], LedMask()) != LedMask())
            lanes_[engine].steps.push_back(word_step({.op = Op::mux_clr}, place_));
    }

    void meet(const Meeting& meeting) {
        const auto engines = meeting.team.engines();
        if (std::ranges::any_of(engines,
                                [&](Engine each) { return clocks_[each] > meeting.time; }) ||
            std::ranges::all_of(engines, [&](Engine each) {
                return lanes_[each].has_just_met && clocks_[each] == meeting.time &&
                       lanes_[each].partners == meeting.team;
            }))
            return;
        for (const Engine engine : engines) {
            advance(engine, meeting.time);
            unmap(engine);
        }
        lanes_.meet(meeting.team, meeting.team, place_);
        for (const Engine engine : engines)
            stamp(engine, meeting.time);
    }

    void add(const Segment& segment, const Handover& handover) {
        const Engine engine = segment.engine;
        place_ = segment.place;
        advance(engine, segment.start);
        if (mapped_[engine] != segment.leds &&
            (lanes_[engine].idle > Duration::zero() || !handover.awaited.empty()))
            unmap(engine);
        lanes_.await(engine, handover.awaited, place_);
        lanes_.add(engine, {.action = segment.is_set() ? Action::set : Action::fade,
                            .place = place_,
                            .leds = segment.leds,
                            .curve = segment.curve,
                            .is_relative = segment.is_relative,
                            .time = segment.length});
        clocks_[engine] = segment.end();
        mapped_[engine] = segment.leds;
        if (handover.gives)
            unmap(engine);
        lanes_.send(engine, handover.told, place_);
        stamp(engine, segment.start);
    }

    const Timeline& timeline_;
    const PlaybackOptions& options_;
    Lanes& lanes_;
    Place place_ = timeline_.segments.empty() ? Place() : timeline_.segments.front().place;
    PerEngine<Duration> clocks_;
    PerEngine<std::optional<LedMask>> mapped_;
    PerEngine<std::vector<Duration>> times_; ///< For each step.
};

} // namespace

Team play_back(const Timeline& timeline, Team team, const PlaybackOptions& options, Lanes& lanes) {
    Playback playback(timeline, options, lanes);
    std::vector<Meeting> meetings = meetings_of_rounds(timeline);
    if (timeline.period == Duration::zero()) {
        playback.play(team, meetings);
        return {};
    }
    const Beat beat(timeline);
    const auto regular =
        options.meets_for_ever ? beat.meetings(options.meets_often) : std::vector<Meeting>();
    std::optional<Lockstep> lockstep;
    if (regular.empty() && beat.looping.size() > 1) {
        lockstep = lanes.new_lockstep_group();
        // The ticks that an engine spends waiting for a trigger cannot be counted.
        std::erase_if(meetings, [&](const Meeting& each) { return beat.is_in_loop(each); });
    }
    meetings.insert(meetings.end(), regular.begin(), regular.end());
    std::ranges::stable_sort(meetings, {}, &Meeting::time);
    playback.play(team, meetings);
    for (const Engine engine : beat.looping.engines())
        playback.close_loop(engine, beat, lockstep);
    return lockstep ? beat.looping : Team();
}

} // namespace lp55::compiler
