// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/arrange.hpp"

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

/// A part that is some statements and then `forever`, all of known length.
struct Endless {
    Block lead_in;
    Block round;
    Duration lead_in_time;
    Duration period;
};

std::optional<Endless> as_endless(const Block& part) {
    if (part.back().kind != Kind::forever)
        return std::nullopt;
    const Block lead_in(part.begin(), part.end() - 1);
    const Block& round = part.back().blocks[0];
    const auto lead_in_time = summarise(lead_in).duration;
    const auto period = summarise(round).duration;
    if (!lead_in_time || period.value_or(Duration()) == Duration())
        return std::nullopt;
    return Endless{lead_in, round, *lead_in_time, *period};
}

/// What comes before a moment, and what after. Only a wait can be cut in two.
std::optional<std::pair<Block, Block>> cut(const Block& block, Duration moment) {
    auto next = block.begin();
    for (; moment > Duration() && summarise(*next).duration <= moment; ++next)
        moment -= summarise(*next).duration.value();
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

/// The parts up to `moment`, and from then on for ever in rounds of `period`.
std::optional<Block> join_at(const std::vector<Endless>& parts, Duration moment, Duration period,
                             Place place) {
    Statement first{Kind::together, place};
    Statement round{Kind::together, place};
    for (const Endless& part : parts) {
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
    }
    return Block{first, {.kind = Kind::forever, .place = place, .blocks = {{round}}}};
}

std::optional<Block> join(const std::vector<Endless>& parts, Place place) {
    // With more rounds between meetings, the engines would be seen to drift in between.
    constexpr Duration::rep most_rounds = 64;
    Duration period = parts.front().period;
    Duration latest_start{};
    for (const Endless& part : parts) {
        const auto factor = part.period.count() / std::gcd(period.count(), part.period.count());
        if (factor > most_rounds)
            return std::nullopt;
        period *= factor;
        latest_start = std::max(latest_start, part.lead_in_time);
        if (period > longest_statement * most_rounds)
            return std::nullopt;
    }
    std::set<Duration> moments{latest_start};
    for (const Endless& part : parts) {
        if (period / part.period > most_rounds || latest_start / part.period > most_rounds)
            return std::nullopt;
        for (Duration time = part.lead_in_time; time < latest_start + period;)
            for (const Statement& statement : part.round)
                if (time += summarise(statement).duration.value(); time > latest_start)
                    moments.insert(time);
    }
    constexpr std::size_t most_tries = 200;
    for (std::size_t tries = 0; const Duration moment : moments) {
        if (auto joined = join_at(parts, moment, period, place); joined || ++tries == most_tries)
            return joined;
    }
    return std::nullopt;
}

} // namespace

Block roll_repeats(Block block) {
    constexpr std::ptrdiff_t longest_round = 32;
    for (Statement& statement : block)
        for (Block& inner : statement.blocks)
            inner = roll_repeats(std::move(inner));

    Block rolled;
    for (auto next = block.begin(); next != block.end();) {
        std::ptrdiff_t best_length = 1;
        std::ptrdiff_t best_count = 1;
        const std::ptrdiff_t left = block.end() - next;
        for (std::ptrdiff_t length = 1; length <= std::min(longest_round, left / 2); ++length) {
            std::ptrdiff_t count = 1;
            while ((count + 1) * length <= left &&
                   std::equal(next, next + length, next + count * length))
                ++count;
            if ((count - 1) * length > (best_count - 1) * best_length) {
                best_length = length;
                best_count = count;
            }
        }
        Block round(next, next + best_length);
        append(rolled, repeated(best_count > 1 ? roll_repeats(round) : round,
                                static_cast<std::size_t>(best_count), next->place));
        next += best_length * best_count;
    }
    return rolled;
}

Block join_endless_parts(Block block, std::vector<Place>& adrift) {
    for (Statement& statement : block)
        for (Block& inner : statement.blocks)
            inner = join_endless_parts(std::move(inner), adrift);
    // Nothing follows what never ends.
    if (block.empty() || block.back().kind != Kind::together)
        return block;

    Statement& together = block.back();
    std::vector<Endless> endless;
    std::vector<Block> others;
    for (const Block& part : together.blocks)
        if (auto found = as_endless(part))
            endless.push_back(std::move(*found));
        else
            others.push_back(part);
    if (endless.size() < 2)
        return block;
    if (auto joined = join(endless, together.place)) {
        others.push_back(std::move(*joined));
        together.blocks = std::move(others);
    } else {
        adrift.push_back(together.place);
    }
    return block;
}

} // namespace lp55::compiler
