// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/tables.hpp"

#include "base/problem.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

/// The LEDs of each step that has any, in each round.
using Columns = std::vector<std::vector<LedMask>>;

/// In round i, column j is at row i * stride + offsets[j].
struct Walk {
    int stride = 1;
    std::vector<int> offsets;
};

/// Each column has rows of its own, unless it repeats the one before.
Walk walk_in_turn(const Columns& columns) {
    Walk walk{0, {}};
    for (std::size_t j = 0; j < columns.size(); ++j) {
        walk.stride += j == 0 || columns[j] != columns[j - 1] ? 1 : 0;
        walk.offsets.push_back(walk.stride);
    }
    return walk;
}

/// Each column is the first one, some rounds sooner or later.
std::optional<Walk> walk_sliding(const Columns& columns) {
    const auto count = static_cast<int>(columns[0].size());
    Walk walk;
    for (const auto& column : columns) {
        const auto fits = [&](int lag) {
            return std::equal(column.begin() + std::max(0, -lag), column.end() - std::max(0, lag),
                              columns[0].begin() + std::max(0, lag));
        };
        int lag = 0;
        while (std::abs(lag) < count && !fits(lag))
            lag = lag > 0 ? -lag : 1 - lag;
        if (std::abs(lag) == count)
            return std::nullopt;
        walk.offsets.push_back(lag);
    }
    return walk;
}

struct TablePlan {
    std::vector<LedMask> rows; ///< The pointer starts on the first.
    std::vector<int> moves;

    std::size_t words() const {
        std::size_t total = rows.size();
        for (const int move : moves)
            total += static_cast<std::size_t>(std::abs(move));
        return total;
    }
};

std::optional<TablePlan> plan_table(const Columns& columns, const Walk& walk) {
    std::map<int, LedMask> at;
    for (std::size_t j = 0; j < columns.size(); ++j)
        for (int row = walk.offsets[j]; const LedMask leds : columns[j]) {
            if (at.emplace(row, leds).first->second != leds)
                return std::nullopt;
            row += walk.stride;
        }
    TablePlan plan;
    auto& rows = plan.rows;
    for (const auto& [row, leds] : at)
        rows.push_back(leds);
    // The pointer wraps round, so rows that repeat are needed once.
    auto length = std::ptrdiff_t{1};
    while (!std::equal(rows.begin() + length, rows.end(), rows.begin()))
        ++length;
    rows.resize(static_cast<std::size_t>(length));

    const int start = walk.offsets.back() - walk.stride;
    for (int row = start; const int offset : walk.offsets)
        plan.moves.push_back(offset - std::exchange(row, offset));
    std::rotate(rows.begin(),
                rows.begin() + ((start - at.begin()->first) % length + length) % length,
                rows.end());
    return plan;
}

bool is_several(LedMask leds) {
    return std::popcount(leds.bits()) > 1;
}

void weigh_rows(const Steps& steps, std::map<unsigned, std::size_t>& weights) {
    constexpr std::size_t indispensable = 1'000'000;
    for (const Step& step : steps) {
        if (is_several(step.leds))
            weights[step.leds.bits()] +=
                step.action == Action::set ? step.leds.leds().size() - 1 : indispensable;
        weigh_rows(step.body, weights);
        weigh_rows(step.otherwise, weights);
    }
}

Steps split_rows(Steps steps, LedMask kept) {
    Steps split;
    for (Step& step : steps) {
        step.body = split_rows(std::move(step.body), kept);
        step.otherwise = split_rows(std::move(step.otherwise), kept);
        if (!is_several(step.leds) || step.leds == kept) {
            split.push_back(std::move(step));
            continue;
        }
        if (step.action != Action::set)
            throw CompileError(step.place.text, {Diag::moves_mux_table,
                                                 "this statement needs its own mux table row"});
        for (const Led led : step.leds.leds()) {
            split.push_back(step);
            split.back().leds = LedMask(led);
        }
    }
    return split;
}

} // namespace

Step table_loop(std::span<const Step> rounds, std::size_t count) {
    const std::size_t length = rounds.size() / count;
    Step loop{.action = Action::rounds,
              .place = rounds.front().place,
              .count = count,
              .body = {rounds.begin(), rounds.begin() + static_cast<std::ptrdiff_t>(length)}};
    Columns columns;
    for (std::size_t j = 0; j < length; ++j) {
        if (rounds[j].leds.empty())
            continue;
        columns.emplace_back();
        for (std::size_t i = j; i < rounds.size(); i += length)
            columns.back().push_back(rounds[i].leds);
    }
    TablePlan best = plan_table(columns, walk_in_turn(columns)).value();
    if (const auto walk = walk_sliding(columns))
        if (auto plan = plan_table(columns, *walk); plan && plan->words() < best.words())
            best = std::move(*plan);
    loop.rows = std::move(best.rows);
    for (auto move = best.moves.begin(); Step & step : loop.body)
        if (!std::exchange(step.leds, {}).empty())
            step.move = *move++;
    return loop;
}

bool goes_round_table(const Step& loop) {
    std::size_t stride = 0;
    for (const Step& step : loop.body)
        stride += static_cast<std::size_t>(step.move.value_or(0));
    return loop.rows.empty() || stride * loop.count % loop.rows.size() == 0;
}

Steps with_one_row(Steps steps) {
    std::map<unsigned, std::size_t> weights;
    weigh_rows(steps, weights);
    const auto heaviest =
        std::ranges::max_element(weights, {}, [](const auto& each) { return each.second; });
    return heaviest == weights.end()
               ? steps
               : split_rows(std::move(steps), LedMask::from_bits(heaviest->first));
}

} // namespace lp55::compiler
