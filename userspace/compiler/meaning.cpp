// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/meaning.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

class Interpreter {
public:
    explicit Interpreter(std::uint8_t variable_d) : values_{{Slot::host_d, variable_d}} {}

    Meaning run(const Block& block) {
        Moment now;
        if (perform(block, now) || has_ended_)
            meaning_.end = {0,         0,           now.time,          {}, Ease::linear,
                            now.epoch, statements_, block.back().place};
        return std::move(meaning_);
    }

private:
    struct Moment {
        Duration time{};
        std::size_t epoch = 0;
    };

    static constexpr std::size_t most_statements = 6000;
    static constexpr std::size_t most_steps = 30'000;
    static constexpr Duration longest_time = longest_statement * 4;

    std::uint8_t value_of(const Sum& sum) {
        int total = sum.constant;
        for (const auto& [variable, is_subtracted] : sum.terms)
            total += is_subtracted ? -values_[variable] : values_[variable];
        return static_cast<std::uint8_t>(total);
    }

    bool holds(const Condition& condition, Moment& now) {
        now.epoch = ++epochs_;
        ++statements_;
        const int difference = value_of(condition.left) - value_of(condition.right);
        const std::array outcomes{difference == 0, difference != 0, difference < 0,
                                  difference >= 0};
        return outcomes.at(static_cast<std::size_t>(condition.comparison));
    }

    bool has_patience(const Moment& now) const {
        return statements_ < most_statements && steps_ < most_steps && now.time < longest_time;
    }

    /// Returns false if what comes after it is not reached, or not followed.
    bool perform(const Block& block, Moment& now) {
        return std::ranges::all_of(block,
                                   [&](const Statement& each) { return perform(each, now); }) &&
               has_patience(now);
    }

    bool perform(const Statement& statement, Moment& now) {
        if (!has_patience(now))
            return false;
        for (const Led led : statement.leds.leds()) {
            const Level to =
                statement.kind == Kind::set_to_sum ? value_of(statement.value) : statement.to[led];
            const Level from = std::exchange(levels_[led], to);
            if (from != to)
                meaning_.strokes[led].push_back({from, to, now.time, statement.time, statement.ease,
                                                 now.epoch, statements_, statement.place});
            steps_ +=
                statement.kind == Kind::fade ? static_cast<std::size_t>(std::abs(to - from)) : 1;
        }
        now.time += statement.time;
        statements_ += 1 + statement.value.terms.size();

        const auto& blocks = statement.blocks;
        switch (statement.kind) {
        case Kind::assign:
            values_[statement.variable] = value_of(statement.value);
            return true;
        case Kind::await_pin:
            now.epoch = ++epochs_;
            return true;
        case Kind::end:
            has_ended_ = true;
            return false;
        case Kind::repeat:
            return in_rounds(blocks[0], statement.count, now);
        case Kind::forever:
            // With no variables, the third round is as the second.
            in_rounds(blocks[0], summarise(statement).variables.empty() ? 3 : 300, now);
            return false;
        case Kind::chase:
            return std::ranges::all_of(blocks,
                                       [&](const Block& step) { return perform(step, now); });
        case Kind::together:
            return side_by_side(blocks, now);
        case Kind::branch:
            return perform(blocks[holds(statement.condition, now) ? 0 : 1], now);
        case Kind::loop:
            while (holds(statement.condition, now))
                if (!perform(blocks[0], now))
                    return false;
            return true;
        default:
            return true;
        }
    }

    bool in_rounds(const Block& body, std::size_t count, Moment& now) {
        for (std::size_t round = 0; round < count; ++round, ++statements_)
            if (!perform(body, now))
                return false;
        return true;
    }

    bool side_by_side(const std::vector<Block>& parts, Moment& now) {
        const Moment start = now;
        bool all_finish = true;
        for (const Block& part : parts) {
            Moment own = start;
            all_finish &= perform(part, own);
            now.time = std::max(now.time, own.time);
            if (own.epoch != start.epoch)
                now.epoch = ++epochs_;
        }
        return all_finish;
    }

    std::map<Slot, std::uint8_t> values_;
    Levels levels_;
    Meaning meaning_;
    std::size_t epochs_ = 0;
    std::size_t statements_ = 0;
    std::size_t steps_ = 0;
    bool has_ended_ = false;
};

} // namespace

Meaning meaning_of(const Block& block, std::uint8_t variable_d) {
    return Interpreter(variable_d).run(block);
}

} // namespace lp55::compiler
