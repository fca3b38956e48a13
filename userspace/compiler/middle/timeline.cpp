// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/timeline.hpp"

#include "base/problem.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace lp55::compiler {
namespace {

bool is_endless_loop(const Statement& statement) {
    return statement.kind == Kind::forever && !summarise(statement.blocks[0]).never_ends;
}

/// The rounds of the endless loops, and the time by which all else is over.
struct Rhythm {
    std::vector<std::optional<Duration>> rounds;
    Duration lead_in{};

    void add(std::span<const Statement> statements, Duration now) {
        for (const Statement& statement : statements) {
            lead_in = std::max(lead_in, now + statement.time);
            if (is_endless_loop(statement)) {
                rounds.push_back(summarise(statement.blocks[0]).duration);
            } else if (const Summary summary = summarise(statement); summary.never_ends) {
                for (const Block& inner : statement.blocks)
                    add(inner, now);
            } else {
                now += summary.duration.value_or(Duration::zero());
                lead_in = std::max(lead_in, now);
            }
        }
    }
};

/// Keeps a list of segments for each LED, and joins those of one statement at the end.
class Player {
public:
    Player(const KnownLevels& known, Duration horizon, const Unrolling& unrolling)
        : known_(known), horizon_(horizon), budget_(unrolling.max_segments),
          drops_idle_sets_(unrolling.drops_idle_sets) {}

    Duration play(std::span<const Statement> statements, Duration now) {
        for (const Statement& statement : statements)
            if (now < horizon_)
                now = play(statement, now);
        return now;
    }

    /// When the last fade is over, though it may be in the background and change nothing.
    Duration last_end() const { return std::ranges::max(ends_.values); }

    Timeline finish() && {
        std::vector<Piece> pieces;
        for (const auto& own : pieces_)
            pieces.insert(pieces.end(), own.begin(), own.end());
        std::ranges::stable_sort(pieces, {}, [](const Piece& piece) {
            return std::tuple(piece.segment.start, !piece.segment.is_set(), piece.statement);
        });
        auto& segments = made_.segments;
        for (std::size_t i = 0, first = 0; i < pieces.size(); ++i) {
            const Segment& segment = pieces[i].segment;
            if (i > 0 && pieces[i].statement != pieces[i - 1].statement)
                first = segments.size();
            const auto rest = std::span(segments).subspan(first);
            const auto alike = std::ranges::find_if(rest, [&](const Segment& other) {
                return other.start == segment.start && other.is_like(segment);
            });
            if (alike != rest.end())
                alike->leds |= segment.leds;
            else
                segments.push_back(segment);
        }
        std::ranges::stable_sort(made_.round_ends, {}, &Timeline::RoundEnd::time);
        return std::move(made_);
    }

private:
    struct Piece {
        Segment segment;
        std::size_t statement;
    };

    Duration play(const Statement& statement, Duration now) {
        ++statements_;
        spend(statement);
        for (const Led led : statement.leds.leds())
            change(led, statement, now);
        // A fade that changes nothing is a wait too, so some statement must answer for the time.
        if (statement.kind == Kind::wait || made_.waits.empty())
            made_.waits[now] = statement.place;
        if (statement.kind == Kind::forever)
            return play_for_ever(statement, now);
        Duration end = statement.in_background ? now : now + statement.time;
        if (statement.kind == Kind::together)
            for (const Block& part : statement.blocks)
                end = std::max(end, play(part, now));
        const LedMask leds = statement.count > 0 ? summarise(statement).leds : LedMask();
        for (std::size_t round = 0; round < statement.count && end < horizon_; ++round) {
            spend(statement);
            end = play(statement.blocks[0], end);
            made_.round_ends.push_back({end, leds});
        }
        return end;
    }

    Duration play_for_ever(const Statement& loop, Duration now) {
        const LedMask leds = summarise(loop).leds;
        std::map<Led, std::vector<Piece>> earlier;
        const std::size_t at_entry = statements_;
        for (const Led led : loop.phase > Duration::zero() ? leds.leds() : std::vector<Led>()) {
            cut(led, now);
            earlier[led].swap(pieces_[led]);
        }
        const std::size_t round_ends = made_.round_ends.size();
        for (Duration time = now - loop.phase; time < horizon_; time = play(loop.blocks[0], time))
            spend(loop);
        auto& ends = made_.round_ends;
        ends.erase(std::remove_if(ends.begin() + static_cast<std::ptrdiff_t>(round_ends),
                                  ends.end(), [&](const auto& end) { return end.time <= now; }),
                   ends.end());
        for (auto& [led, before] : earlier) {
            skip_until(pieces_[led], now, at_entry);
            pieces_[led].insert(pieces_[led].begin(), before.begin(), before.end());
        }
        return horizon_;
    }

    /// Replaces all that comes before `moment` with a set to the level that it has reached.
    static void skip_until(std::vector<Piece>& pieces, Duration moment, std::size_t statement) {
        const auto rest = std::ranges::find_if(
            pieces, [&](const Piece& piece) { return piece.segment.start >= moment; });
        if (rest == pieces.begin())
            return;
        Piece last = *(rest - 1);
        pieces.erase(pieces.begin(), rest);
        Segment& fade = last.segment;
        Level level = fade.curve.last();
        if (fade.end() > moment) {
            fade.curve.begin = fade.curve.end * (Span(moment - fade.start) / fade.length);
            fade.length = fade.end() - moment;
            fade.start = moment;
            level = fade.curve.first();
            if (fade.curve.steps() > 0)
                pieces.insert(pieces.begin(), last);
        }
        const Segment set{fade.leds, moment, {}, {level, level}, false, fade.place};
        pieces.insert(pieces.begin(), {set, statement});
    }

    /// Ends a fade that is still going on in the background.
    void cut(Led led, Duration now) {
        auto& pieces = pieces_[led];
        if (pieces.empty() || pieces.back().segment.end() <= now)
            return;
        Segment& fade = pieces.back().segment;
        fade.curve.end = Span(now - fade.start) / fade.length;
        fade.length = now - fade.start;
        known_[led] = fade.is_relative ? Range() : Range{fade.curve.last(), fade.curve.last()};
        if (fade.curve.steps() == 0)
            pieces.pop_back();
    }

    void change(Led led, const Statement& statement, Duration now) {
        cut(led, now);
        ends_[led] = now + statement.time;
        const Level to = statement.to[led];
        const Range from = std::exchange(known_[led], {to, to});
        Segment segment{LedMask(led), now, statement.time, {to, to}, false, statement.place};
        if (from == known_[led]) {
            if (statement.kind == Kind::fade || drops_idle_sets_)
                return;
            made_.has_idle_sets = true;
        }
        if (statement.kind == Kind::fade) {
            segment.is_relative = !from.is_exact();
            if (segment.is_relative && to != 0 && to != 255)
                throw CompileError(statement.place.text,
                                   {Diag::unknown_fade_level,
                                    "the start level of this fade is known only at run time",
                                    "'set' the level first"});
            segment.curve = {to == 0 ? from.high : from.low, to, statement.ease, statement.gamma};
        }
        spend(statement);
        pieces_[led].push_back({segment, statements_});
    }

    void spend(const Statement& statement) {
        if (budget_-- == 0)
            throw CompileError(
                statement.place.text,
                {Diag::limit_exceeded,
                 "too many iterations: a loop that contains a background fade has to be unrolled",
                 "use 'forever', or fewer iterations"});
    }

    KnownLevels known_;
    Duration horizon_;
    std::size_t budget_;
    bool drops_idle_sets_;
    std::size_t statements_ = 0;
    PerLed<std::vector<Piece>> pieces_;
    PerLed<Duration> ends_;
    Timeline made_;
};

} // namespace

std::vector<std::span<Segment>> Timeline::moments() {
    std::vector<std::span<Segment>> found;
    for (auto first = segments.begin(); first != segments.end();) {
        const auto last = std::find_if(
            first, segments.end(), [&](const Segment& each) { return each.start != first->start; });
        found.emplace_back(first, last);
        first = last;
    }
    return found;
}

std::optional<Duration> common_period(std::span<const Statement> statements) {
    Rhythm rhythm;
    rhythm.add(statements, {});
    Duration period{};
    Duration shortest = Duration::max();
    for (const auto& each : rhythm.rounds) {
        const Duration round = each.value_or(Duration::zero());
        if (round == Duration::zero() || round > longest_statement * max_rounds_apart)
            return std::nullopt;
        if (period == Duration::zero())
            period = round;
        const auto factor = round.count() / std::gcd(period.count(), round.count());
        shortest = std::min(shortest, round);
        if (factor > max_rounds_apart || (period *= factor) / shortest > max_rounds_apart)
            return std::nullopt;
    }
    return period;
}

Timeline make_timeline(std::span<const Statement> statements, const KnownLevels& known,
                       const Unrolling& unrolling) {
    constexpr Duration longest = longest_statement * 365 * 20;
    const Duration period = common_period(statements).value_or(Duration::zero());
    Duration horizon = longest;
    if (period > Duration::zero()) {
        Rhythm rhythm;
        rhythm.add(statements, {});
        const auto periods =
            std::min(static_cast<Duration::rep>(unrolling.periods), longest / period);
        horizon = rhythm.lead_in + period * periods;
    }
    // One more period shows which fades of the last are cut short.
    Player player(known, horizon + period, unrolling);
    Duration end = player.play(statements, {});
    end = std::max(end, player.last_end());
    Timeline timeline = std::move(player).finish();
    timeline.period = period;
    timeline.length = std::min(end, horizon);
    std::erase_if(timeline.segments, [&](const Segment& each) { return each.start >= horizon; });
    std::erase_if(timeline.round_ends, [&](const auto& each) { return each.time >= horizon; });
    return timeline;
}

} // namespace lp55::compiler
