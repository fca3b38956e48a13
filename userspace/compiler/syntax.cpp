// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/syntax.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lp55::compiler {
namespace {

constexpr Duration longest_counted = std::chrono::hours(24 * 365 * 10);

std::optional<Duration> counted(std::optional<Duration> duration, std::size_t times = 1) {
    const auto factor = static_cast<Duration::rep>(times);
    if (!duration || *duration > longest_counted / std::max<Duration::rep>(factor, 1))
        return std::nullopt;
    return *duration * factor;
}

void absorb(Summary& whole, const Summary& part, bool side_by_side) {
    whole.leds |= part.leds;
    whole.variables.insert(part.variables.begin(), part.variables.end());
    whole.has_signals |= part.has_signals;
    whole.never_ends |= part.never_ends;
    if (whole.duration && part.duration)
        whole.duration = counted(side_by_side ? std::max(*whole.duration, *part.duration)
                                              : *whole.duration + *part.duration);
    else
        whole.duration.reset();
}

} // namespace

bool computes(const Statement& statement) {
    const Kind kind = statement.kind;
    return kind == Kind::set_to_sum || kind == Kind::assign || kind == Kind::branch ||
           kind == Kind::loop;
}

Summary summarise(const Statement& statement) {
    const Kind kind = statement.kind;
    Summary summary{statement.leds, {}, false, false, statement.time};
    bool all_never_end = true;
    for (const Block& block : statement.blocks) {
        const Summary part = summarise(block);
        absorb(summary, part, kind == Kind::together);
        all_never_end &= part.never_ends;
    }
    for (const Sum* sum : {&statement.value, &statement.condition.left, &statement.condition.right})
        for (const auto& term : sum->terms)
            summary.variables.insert(term.variable);
    summary.variables.insert(statement.variable);
    summary.variables.erase(Slot::host_d);
    summary.has_signals |= kind >= Kind::await_pin && kind <= Kind::end;

    if (kind == Kind::forever || kind == Kind::end)
        summary.never_ends = true;
    else if (kind == Kind::branch || kind == Kind::loop)
        summary.never_ends = kind == Kind::branch && all_never_end;
    if (kind == Kind::repeat)
        summary.duration = counted(summary.duration, statement.count);
    if (summary.never_ends || kind == Kind::await_pin || kind == Kind::branch || kind == Kind::loop)
        summary.duration.reset();
    return summary;
}

Summary summarise(const Block& block) {
    Summary summary;
    for (const Statement& statement : block)
        absorb(summary, summarise(statement), false);
    return summary;
}

double progress(Ease ease, double time) {
    time = std::clamp(time, 0.0, 1.0);
    switch (ease) {
    case Ease::in:
        return time * time;
    case Ease::out:
        return 1 - (1 - time) * (1 - time);
    case Ease::both:
        return (1 - std::cos(std::numbers::pi * time)) / 2;
    case Ease::linear:
        break;
    }
    return time;
}

double time_of_progress(Ease ease, double part) {
    part = std::clamp(part, 0.0, 1.0);
    switch (ease) {
    case Ease::in:
        return std::sqrt(part);
    case Ease::out:
        return 1 - std::sqrt(1 - part);
    case Ease::both:
        return std::acos(1 - 2 * part) / std::numbers::pi;
    case Ease::linear:
        break;
    }
    return part;
}

} // namespace lp55::compiler
