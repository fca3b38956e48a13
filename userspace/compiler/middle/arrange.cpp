// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/arrange.hpp"

#include "compiler/middle/timeline.hpp"

#include <algorithm>
#include <numeric>

namespace lp55::compiler {
namespace {

Block repeated(Block body, std::size_t count, Place place) {
    if (count <= 1)
        return count == 1 ? body : Block();
    return {{.kind = Kind::repeat, .place = place, .count = count, .blocks = {std::move(body)}}};
}

void append(Block& block, const Block& more) {
    block.insert(block.end(), more.begin(), more.end());
}

/// A part that is some statements of known length, and then a `forever` whose rounds take a time
/// that depends on nothing but D.
struct EndlessPart {
    Block lead_in;
    Block round;
    Duration lead_in_time;
    Duration period; ///< If D is 0.
    bool has_phase;
};

std::optional<Level> value_with(const Sum& sum, Level d) {
    int total = sum.constant;
    for (const auto& [variable, is_subtracted] : sum.terms) {
        if (variable != Slot::host_d)
            return std::nullopt;
        total += is_subtracted ? -d : d;
    }
    return static_cast<Level>(total);
}

std::optional<bool> holds_with(const Condition& condition, Level d) {
    bool any = false;
    for (const auto& tests : condition) {
        bool all = true;
        for (const Test& test : tests) {
            const auto left = value_with(test.left, d);
            const auto right = value_with(test.right, d);
            if (!left || !right)
                return std::nullopt;
            all &= holds(*left, test.comparison, *right);
        }
        any |= all;
    }
    return any;
}

std::optional<Duration> time_with(const Block& block, Level d);

std::optional<Duration> time_with(const Statement& statement, Level d) {
    const auto& blocks = statement.blocks;
    if (const auto fixed = summarise(statement).duration)
        return fixed;
    if (statement.kind == Kind::branch) {
        if (const auto taken = holds_with(statement.condition, d))
            return time_with(blocks[*taken ? 0 : 1], d);
        const auto time = time_with(blocks[0], d);
        return time == time_with(blocks[1], d) ? time : std::nullopt;
    }
    if (const auto factor = value_with(statement.value, d);
        factor && statement.kind == Kind::wait_times)
        return statement.time * *factor;
    const auto round = statement.kind == Kind::repeat ? time_with(blocks[0], d) : std::nullopt;
    if (!round || *round > longest_statement * 32 / statement.count)
        return std::nullopt;
    return *round * statement.count;
}

std::optional<Duration> time_with(const Block& block, Level d) {
    Duration total{};
    for (const Statement& statement : block) {
        const auto time = time_with(statement, d);
        if (!time || *time > longest_statement * 365)
            return std::nullopt;
        total += *time;
    }
    return total;
}

std::optional<EndlessPart> as_endless(const Block& part) {
    if (part.back().kind != Kind::forever)
        return std::nullopt;
    const Block lead_in(part.begin(), part.end() - 1);
    const Block& round = part.back().blocks[0];
    const auto lead_in_time = summarise(lead_in).duration;
    const auto period = time_with(round, 0);
    if (!lead_in_time || period.value_or(Duration()) == Duration())
        return std::nullopt;
    return EndlessPart{lead_in, round, *lead_in_time, *period, part.back().phase > Duration()};
}

/// Whether the rounds of two parts keep their ratio, whatever D is.
bool keep_ratio(const EndlessPart& one, const EndlessPart& other) {
    if (summarise(one.round).duration && summarise(other.round).duration)
        return true;
    const auto ratio = [](Duration first, Duration second) {
        const auto divisor = std::max<Duration::rep>(std::gcd(first.count(), second.count()), 1);
        return std::pair(first / divisor, second / divisor);
    };
    for (unsigned d = 1; d <= 255; ++d) {
        const auto first = time_with(one.round, static_cast<Level>(d));
        const auto second = time_with(other.round, static_cast<Level>(d));
        if (!first || !second || ratio(*first, *second) != ratio(one.period, other.period))
            return false;
    }
    return true;
}

/// What comes before a moment, and what after. Only a wait can be cut in two.
std::optional<std::pair<Block, Block>> cut(const Block& block, Duration moment) {
    auto next = block.begin();
    for (; moment > Duration(); ++next) {
        const auto time = summarise(*next).duration;
        if (!time || *time > moment)
            break;
        moment -= *time;
    }
    std::pair halves{Block(block.begin(), next), Block(next, block.end())};
    if (moment == Duration())
        return halves;
    if (next->kind != Kind::wait)
        return std::nullopt;
    halves.first.push_back(*next);
    halves.first.back().time = moment;
    halves.second.front().time -= moment;
    return halves;
}

void drop_last_waits(Block& block) {
    while (!block.empty() && block.back().kind == Kind::wait)
        block.pop_back();
    if (!block.empty() && block.back().kind == Kind::branch)
        for (Block& arm : block.back().blocks)
            drop_last_waits(arm);
}

/// The parts up to `moment`, and from then on for ever in rounds of `period`.
std::optional<Block> join_at(const std::vector<EndlessPart>& parts, Duration moment,
                             Duration period, Place place) {
    Statement first{Kind::together, place};
    Statement round{Kind::together, place};
    for (const EndlessPart& part : parts) {
        const Duration looping = moment - part.lead_in_time;
        auto halves = cut(part.round, looping % part.period);
        if (!halves)
            return std::nullopt;
        Block before = part.lead_in;
        append(before,
               repeated(part.round, static_cast<std::size_t>(looping / part.period), place));
        append(before, halves->first);
        if (!before.empty())
            first.blocks.push_back(std::move(before));
        append(halves->second, halves->first);
        round.blocks.push_back(
            repeated(halves->second, static_cast<std::size_t>(period / part.period), place));
        // All parts take the same time whatever D is, so it is enough that the first keeps it.
        if (round.blocks.size() > 1 && !summarise(round.blocks.back()).duration)
            drop_last_waits(round.blocks.back());
    }
    return Block{first, {.kind = Kind::forever, .place = place, .blocks = {{round}}}};
}

std::optional<Block> join(const std::vector<EndlessPart>& parts, Place place) {
    Duration period = parts.front().period;
    Duration latest_start{};
    for (const EndlessPart& part : parts) {
        const auto factor = part.period.count() / std::gcd(period.count(), part.period.count());
        if (factor > max_rounds_apart || part.has_phase)
            return std::nullopt;
        period *= factor;
        latest_start = std::max(latest_start, part.lead_in_time);
        if (period > longest_statement * max_rounds_apart)
            return std::nullopt;
    }
    std::set<Duration> moments{latest_start};
    for (const EndlessPart& part : parts) {
        if (period / part.period > max_rounds_apart ||
            latest_start / part.period > max_rounds_apart)
            return std::nullopt;
        for (Duration time = part.lead_in_time; time < latest_start + period;)
            for (const Statement& statement : part.round)
                if (time += time_with(statement, 0).value(); time > latest_start)
                    moments.insert(time);
    }
    constexpr std::size_t max_tries = 200;
    for (std::size_t tries = 0; const Duration moment : moments) {
        if (auto joined = join_at(parts, moment, period, place); joined || ++tries == max_tries)
            return joined;
    }
    return std::nullopt;
}

} // namespace

Block join_endless_parts(Block block, std::vector<Place>& unjoined) {
    for (Statement& statement : block)
        for (Block& inner : statement.blocks)
            inner = join_endless_parts(std::move(inner), unjoined);
    // Nothing follows what never ends.
    if (block.empty() || block.back().kind != Kind::together)
        return block;

    Statement& together = block.back();
    std::vector<EndlessPart> endless;
    Statement periodic{Kind::together, together.place};
    std::vector<Block> others;
    // Parts of fixed length come first, so that one that depends on D does not keep them apart.
    std::vector<Block> parts = together.blocks;
    std::stable_partition(parts.begin(), parts.end(),
                          [](const Block& part) { return summarise(part).is_fixed; });
    for (Block& part : parts) {
        auto found = as_endless(part);
        const bool belongs = found && (endless.empty() || keep_ratio(endless.front(), *found));
        if (belongs)
            endless.push_back(std::move(*found));
        (belongs ? periodic.blocks : others).push_back(std::move(part));
    }
    if (endless.size() < 2)
        return block;
    auto joined = join(endless, together.place);
    if (!joined)
        unjoined.push_back(together.place);
    if (!joined && others.empty())
        return block;
    // What is not joined may still become one timeline, which the other parts would prevent.
    if (!joined)
        together.place = others.front().front().place;
    others.push_back(joined ? std::move(*joined) : Block{std::move(periodic)});
    together.blocks = std::move(others);
    return block;
}

} // namespace lp55::compiler
