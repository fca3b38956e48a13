// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/verify/interpreter.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

Duration longest_round(const Block& block) {
    Duration longest{};
    for (const Statement& statement : block)
        for (const Block& inner : statement.blocks) {
            longest = std::max(longest, longest_round(inner));
            if (statement.kind == Kind::forever)
                longest = std::max(longest, summarise(inner).duration.value_or(Duration()));
        }
    return longest;
}

class Interpreter {
public:
    explicit Interpreter(std::uint8_t variable_d) : values_{{Slot::host_d, variable_d}} {}

    Interpretation run(const Block& block) {
        longest_round_ = longest_round(block);
        Moment now;
        if (perform(block, now) == Outcome::goes_on || has_ended_) {
            finish_background(scope_, now);
            meaning_.end = {{}, now.time, {}, now.epoch, statements_, block.back().place};
        }
        // What would have cut the last fade short was not followed.
        for (const Led led : meaning_.end ? std::vector<Led>() : in_background_.leds())
            if (!meaning_.strokes[led].empty())
                meaning_.strokes[led].pop_back();
        return std::move(meaning_);
    }

private:
    struct Moment {
        Duration time{};
        std::size_t epoch = 0;
    };

    enum class Outcome { goes_on, leaves_loop, stops };

    static constexpr std::size_t max_statements = 6000;
    static constexpr std::size_t max_steps = 30'000;
    static constexpr Duration longest_time = longest_statement * 4;

    std::uint8_t value_of(const Sum& sum) {
        int total = sum.constant;
        for (const auto& [variable, is_subtracted] : sum.terms)
            total += is_subtracted ? -values_[variable] : values_[variable];
        return static_cast<std::uint8_t>(total);
    }

    bool is_true(const Condition& condition, Moment& now) {
        now.epoch = ++epochs_;
        ++statements_;
        return std::ranges::any_of(condition, [&](const auto& tests) {
            return std::ranges::all_of(tests, [&](const Test& test) {
                return holds(value_of(test.left), test.comparison, value_of(test.right));
            });
        });
    }

    bool has_patience(const Moment& now) const {
        return statements_ < max_statements && steps_ < max_steps && now.time < longest_time;
    }

    void finish_background(LedMask leds, Moment& now) {
        for (const Led led : leds.leds())
            now.time = std::max(now.time, std::exchange(background_ends_[led], {}));
        in_background_ = in_background_.without(leds);
    }

    Outcome perform(const Block& block, Moment& now) {
        for (const Statement& statement : block)
            if (const Outcome outcome = perform(statement, now); outcome != Outcome::goes_on)
                return outcome;
        return has_patience(now) ? Outcome::goes_on : Outcome::stops;
    }

    /// A block of a statement that is not fixed waits for its fades in the background.
    Outcome perform_inner(const Block& block, bool is_fixed, Moment& now) {
        const Outcome outcome = perform(block, now);
        if (!is_fixed && outcome != Outcome::stops)
            finish_background(scope_, now);
        return outcome;
    }

    void cut_short(Led led, Duration now) {
        auto& strokes = meaning_.strokes[led];
        if (strokes.empty() || strokes.back().start + strokes.back().time <= now)
            return;
        Transition& fade = strokes.back();
        fade.curve.end = Span(now - fade.start) / fade.time;
        fade.time = now - fade.start;
        levels_[led] = fade.to();
        if (fade.from() == fade.to())
            strokes.pop_back();
    }

    void change(Led led, const Statement& statement, const Moment& now) {
        cut_short(led, now.time);
        const Level to = computes(statement) ? value_of(statement.value) : statement.to[led];
        const Curve curve{std::exchange(levels_[led], to), to, statement.ease, statement.gamma};
        if (curve.from != to)
            meaning_.strokes[led].push_back(
                {curve, now.time, statement.time, now.epoch, statements_, statement.place});
        steps_ += statement.time > Duration::zero() ? curve.steps() : 1;
        background_ends_[led] = statement.in_background ? now.time + statement.time : Duration();
        in_background_ = statement.in_background && curve.from != to
                             ? in_background_ | LedMask(led)
                             : in_background_.without(LedMask(led));
    }

    Outcome perform(const Statement& statement, Moment& now) {
        if (!has_patience(now))
            return Outcome::stops;
        const bool is_fixed = statement.kind <= Kind::wait || summarise(statement).is_fixed;
        if (!is_fixed)
            finish_background(scope_, now);
        for (const Led led : statement.leds.leds())
            change(led, statement, now);
        if (!statement.in_background)
            now.time += statement.time *
                        (statement.kind == Kind::wait_times ? value_of(statement.value) : 1);
        statements_ += 1 + statement.value.terms.size();

        const auto& blocks = statement.blocks;
        switch (statement.kind) {
        case Kind::assign:
            values_[statement.variable] = value_of(statement.value);
            return Outcome::goes_on;
        case Kind::await_pin:
        case Kind::fade_to_sum: // It may begin with a comparison.
            now.epoch = ++epochs_;
            return Outcome::goes_on;
        case Kind::end:
            has_ended_ = true;
            return Outcome::stops;
        case Kind::leave:
            return Outcome::leaves_loop;
        case Kind::repeat:
            return in_rounds(blocks[0], statement.count, is_fixed, now);
        case Kind::forever:
            return for_ever(statement, is_fixed, now);
        case Kind::together:
            return side_by_side(blocks, is_fixed, now);
        case Kind::branch:
            return perform_inner(blocks[is_true(statement.condition, now) ? 0 : 1], false, now);
        case Kind::loop:
            while (is_true(statement.condition, now))
                if (const Outcome outcome = perform_inner(blocks[0], false, now);
                    outcome != Outcome::goes_on)
                    return outcome == Outcome::stops ? outcome : Outcome::goes_on;
            return Outcome::goes_on;
        default:
            return Outcome::goes_on;
        }
    }

    Outcome in_rounds(const Block& body, std::size_t count, bool is_fixed, Moment& now) {
        for (std::size_t round = 0; round < count; ++round, ++statements_)
            if (const Outcome outcome = perform_inner(body, is_fixed, now);
                outcome != Outcome::goes_on)
                return outcome;
        return Outcome::goes_on;
    }

    Outcome for_ever(const Statement& loop, bool is_fixed, Moment& now) {
        const Summary round = summarise(loop.blocks[0]);
        // With no variables, the third round is as the second, but for the engines that play it.
        std::size_t count = !round.variables.empty() ? 300 : round.has_background ? 8 : 3;
        if (round.duration > Duration::zero())
            count += static_cast<std::size_t>(
                (loop.phase + 2 * (longest_round_ - *round.duration)) / *round.duration);
        const Duration begins = now.time;
        PerLed<std::vector<Transition>> earlier;
        const auto skipping =
            loop.phase > Duration::zero() ? round.leds.leds() : std::vector<Led>();
        for (const Led led : skipping) {
            cut_short(led, begins);
            earlier[led].swap(meaning_.strokes[led]);
        }
        now.time -= loop.phase;
        const Outcome outcome = in_rounds(loop.blocks[0], count, is_fixed, now);
        for (const Led led : skipping) {
            skip_until(begins, meaning_.strokes[led], earlier[led]);
            earlier[led].swap(meaning_.strokes[led]);
        }
        return outcome == Outcome::leaves_loop ? Outcome::goes_on : Outcome::stops;
    }

    /// Adds the strokes from `moment` on to `kept`, after a jump to where the earlier ones lead.
    static void skip_until(Duration moment, const std::vector<Transition>& strokes,
                           std::vector<Transition>& kept) {
        auto rest = std::ranges::lower_bound(strokes, moment, {}, &Transition::start);
        if (rest != strokes.begin()) {
            Transition last = *(rest - 1);
            const Duration left = std::max(last.start + last.time - moment, Duration::zero());
            last.curve.begin = left > Duration::zero()
                                   ? last.curve.end * (1 - Span(left) / last.time)
                                   : last.curve.end;
            last.start = moment;
            last.time = left;
            Transition jump = last;
            jump.curve = {strokes.front().from(), last.from()};
            jump.time = {};
            for (const Transition& each : {jump, last})
                if (each.from() != each.to())
                    kept.push_back(each);
        }
        kept.insert(kept.end(), rest, strokes.end());
    }

    Outcome side_by_side(const std::vector<Block>& parts, bool is_fixed, Moment& now) {
        const Moment start = now;
        const LedMask scope = scope_;
        Outcome outcome = Outcome::goes_on;
        for (const Block& part : parts) {
            Moment own = start;
            scope_ = summarise(part).leds;
            if (perform_inner(part, is_fixed, own) != Outcome::goes_on)
                outcome = Outcome::stops;
            now.time = std::max(now.time, own.time);
            if (own.epoch != start.epoch)
                now.epoch = ++epochs_;
        }
        scope_ = scope;
        return outcome;
    }

    std::map<Slot, std::uint8_t> values_;
    Levels levels_;
    LedMask in_background_;            ///< Those whose last stroke is a fade in the background.
    PerLed<Duration> background_ends_; ///< A fade that changes nothing takes its time too.
    LedMask scope_ = LedMask::all();   ///< Those of the present part.
    Duration longest_round_{};
    Interpretation meaning_;
    std::size_t epochs_ = 0;
    std::size_t statements_ = 0;
    std::size_t steps_ = 0;
    bool has_ended_ = false;
};

} // namespace

Interpretation meaning_of(const Block& block, std::uint8_t variable_d) {
    return Interpreter(variable_d).run(block);
}

} // namespace lp55::compiler
