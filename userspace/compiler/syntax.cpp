// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/syntax.hpp"

#include <algorithm>

namespace lp55::compiler {
namespace {

constexpr Duration longest_counted = std::chrono::hours(24 * 365 * 10);

std::optional<Duration> multiplied(std::optional<Duration> duration, std::size_t times = 1) {
    const auto factor = static_cast<Duration::rep>(times);
    if (!duration || *duration > longest_counted / std::max<Duration::rep>(factor, 1))
        return std::nullopt;
    return *duration * factor;
}

void absorb(Summary& whole, const Summary& part, bool side_by_side) {
    whole.leds |= part.leds;
    whole.variables.insert(part.variables.begin(), part.variables.end());
    whole.reads_d |= part.reads_d;
    whole.has_signals |= part.has_signals;
    whole.has_background |= part.has_background;
    whole.is_fixed &= part.is_fixed;
    whole.leaves |= part.leaves;
    whole.never_ends |= part.never_ends;
    if (whole.duration && part.duration)
        whole.duration = multiplied(side_by_side ? std::max(*whole.duration, *part.duration)
                                                 : *whole.duration + *part.duration);
    else
        whole.duration.reset();
}

Summary without_blocks(const Statement& statement) {
    const Kind kind = statement.kind;
    Summary summary{.leds = statement.leds, .variables = {statement.variable}};
    const auto read = [&](const Sum& sum) {
        for (const auto& term : sum.terms) {
            summary.variables.insert(term.variable);
            summary.reads_d |= term.variable == Slot::host_d;
        }
    };
    read(statement.value);
    for (const auto& tests : statement.condition)
        for (const Test& test : tests) {
            read(test.left);
            read(test.right);
        }
    summary.variables.erase(Slot::host_d);
    summary.has_signals = kind >= Kind::await_pin && kind <= Kind::end;
    summary.has_background = statement.in_background;
    summary.leaves = kind == Kind::leave;
    summary.is_fixed = !computes(statement) && !summary.has_signals && !summary.leaves;
    summary.never_ends = kind == Kind::end || kind == Kind::leave;
    if (!statement.in_background)
        summary.duration = statement.time;
    return summary;
}

} // namespace

void Summary::append(const Summary& next) {
    absorb(*this, next, false);
}

bool computes(const Statement& statement) {
    const Kind kind = statement.kind;
    return (kind >= Kind::set_to_sum && kind <= Kind::assign) || kind == Kind::branch ||
           kind == Kind::loop;
}

Summary summarise(const Statement& statement) {
    const Kind kind = statement.kind;
    Summary summary = without_blocks(statement);
    bool all_never_end = true;
    for (const Block& block : statement.blocks) {
        const Summary part = summarise(block);
        absorb(summary, part, kind == Kind::together);
        all_never_end &= part.never_ends;
    }
    if (kind == Kind::branch)
        summary.never_ends = all_never_end;
    if (kind == Kind::forever || kind == Kind::loop) {
        summary.never_ends = kind == Kind::forever && !summary.leaves;
        summary.leaves = false;
    }
    if (kind == Kind::repeat)
        summary.duration = multiplied(summary.duration, statement.count);
    if (summary.never_ends || kind == Kind::await_pin || kind == Kind::wait_times ||
        kind == Kind::forever || kind == Kind::branch || kind == Kind::loop)
        summary.duration.reset();
    return summary;
}

Summary summarise(const Block& block) {
    Summary summary;
    for (const Statement& statement : block)
        summary.append(summarise(statement));
    return summary;
}

} // namespace lp55::compiler
