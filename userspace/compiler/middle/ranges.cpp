// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/ranges.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace lp55::compiler {
namespace {

/// A variable that is not listed can have any value.
using Values = std::map<Slot, Range>;

Range range_of(const Sum& sum, const Values& values) {
    int low = sum.constant;
    int high = sum.constant;
    for (const auto& [variable, is_subtracted] : sum.terms) {
        const auto found = values.find(variable);
        const Range term = found != values.end() ? found->second : Range();
        low += is_subtracted ? -term.high : term.low;
        high += is_subtracted ? -term.low : term.high;
    }
    const bool wraps = low >> 8 != high >> 8;
    return wraps ? Range() : Range{static_cast<Level>(low), static_cast<Level>(high)};
}

Values either(const Values& one, const Values& other) {
    Values both;
    for (const auto& [variable, range] : one)
        if (const auto found = other.find(variable); found != other.end())
            both[variable] = range | found->second;
    return both;
}

void confine(const Sum& sum, int low, int high, Values& values) {
    if (sum.constant != 0 || sum.terms.size() != 1 || sum.terms[0].is_subtracted ||
        sum.terms[0].variable == Slot::host_d)
        return;
    Range& range = values[sum.terms[0].variable];
    low = std::max<int>(low, range.low);
    high = std::min<int>(high, range.high);
    if (low <= high)
        range = {static_cast<Level>(low), static_cast<Level>(high)};
}

/// What is known where a condition holds.
Values given(const Condition& condition, Values values) {
    for (const Test& test : condition.size() == 1 ? condition[0] : std::vector<Test>()) {
        const Range left = range_of(test.left, values);
        const Range right = range_of(test.right, values);
        if (test.comparison == Comparison::less) {
            confine(test.left, 0, right.high - 1, values);
            confine(test.right, left.low + 1, 255, values);
        } else if (test.comparison == Comparison::at_least) {
            confine(test.left, right.low, 255, values);
            confine(test.right, 0, left.high, values);
        } else if (test.comparison == Comparison::unequal && right.is_exact()) {
            confine(test.left, left.low + (left.low == right.low ? 1 : 0),
                    left.high - (left.high == right.low ? 1 : 0), values);
        }
    }
    return values;
}

class RangeFinder {
public:
    Values through(Block& block, Values values) {
        for (Statement& statement : block) {
            statement.range = range_of(statement.value, values);
            if (statement.kind == Kind::assign)
                values[statement.variable] = statement.range;
            else if (statement.kind == Kind::branch)
                values = either(through(statement.blocks[0], given(statement.condition, values)),
                                through(statement.blocks[1], values));
            else if (statement.kind >= Kind::repeat && statement.kind != Kind::together)
                values = through_loop(statement, std::move(values));
            else
                for (Block& part : statement.blocks)
                    values = through(part, std::move(values));
        }
        visits_ += block.size() + 1;
        return values;
    }

private:
    /// Widens what is known at the top until another round adds nothing.
    Values through_loop(Statement& loop, Values top) {
        constexpr std::size_t max_visits = 20'000;
        for (;;) {
            if (visits_ > max_visits)
                top.clear();
            Values wider = either(top, through(loop.blocks[0], given(loop.condition, top)));
            if (wider == std::exchange(top, wider))
                return summarise(loop.blocks[0]).leaves ? Values() : top;
        }
    }

    std::size_t visits_ = 0;
};

} // namespace

void find_ranges(Block& block) {
    RangeFinder().through(block, {});
}

} // namespace lp55::compiler
