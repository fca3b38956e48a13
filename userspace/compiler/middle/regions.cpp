// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/regions.hpp"

#include "base/problem.hpp"
#include "compiler/middle/tracking.hpp"

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

using Form = Region::Form;
using Statements = std::span<const Statement>;

Instruction signal_of(const Statement& statement) {
    if (statement.kind == Kind::await_pin)
        return {.op = Op::trigger, .await = trigger_pin};
    if (statement.kind == Kind::pulse_pin)
        return {.op = Op::trigger, .send = trigger_pin};
    if (statement.kind == Kind::interrupt)
        return {.op = Op::interrupt};
    return {.op = Op::end, .interrupt = statement.interrupts};
}

bool needs_tracking(const Statement& statement, const KnownLevels& known) {
    return statement.kind == Kind::fade && std::ranges::any_of(statement.leds.leds(), [&](Led led) {
               return !known[led].is_exact() && statement.to[led] != 0 && statement.to[led] != 255;
           });
}

class RegionBuilder {
public:
    RegionBuilder(const Lowering& lowering, LevelTracker& tracker)
        : lowering_(lowering), tracker_(tracker) {}

    Lowered build(const Block& block) && {
        const KnownLevels known = levels_at_start(lowering_.dark);
        tracker_.record(lowering_.dark, known, block.front().place, made_.regions);
        add(block, known, made_.regions);
        return std::move(made_);
    }

private:
    void add(Statements statements, KnownLevels known, Regions& out) {
        constexpr std::size_t max_unrolled = 8000;
        if (!statements.empty() && (count_ += statements.size()) > max_unrolled)
            throw CompileError(
                statements.front().place.text,
                {Diag::program_too_long,
                 "the program is too long after the first iteration of each loop is expanded",
                 "set the LEDs at the start of each loop"});
        while (!statements.empty()) {
            const Statements run = statements.first(timeline_length(statements, known));
            if (run.empty())
                add(statements.front(), known, out);
            else
                add_timeline(run, known, out);
            const std::size_t taken = std::max<std::size_t>(run.size(), 1);
            for (const Statement& statement : statements.first(taken))
                known = levels_after(statement, known);
            statements = statements.subspan(taken);
        }
    }

    /// How many of the statements make one timeline.
    std::size_t timeline_length(Statements statements, KnownLevels known) {
        std::size_t fixed = 0;
        std::size_t plain = 0; // Those up to the first loop.
        bool has_background = false;
        bool is_crossed = false;
        for (; fixed < statements.size(); ++fixed) {
            const Statement& statement = statements[fixed];
            const Summary summary = summarise(statement);
            if (!summary.is_fixed || needs_tracking(statement, known) ||
                (!summary.duration && !summary.never_ends))
                break;
            if (summary.never_ends && !common_period({&statement, 1})) {
                if (has_background)
                    throw CompileError(statement.place.text,
                                       {Diag::misplaced_statement,
                                        "a background fade cannot continue into endless loops that "
                                        "have no common period",
                                        "move the fade into the 'together' block"});
                break;
            }
            plain += plain == fixed && statement.blocks.empty() ? 1 : 0;
            has_background |= summary.has_background;
            is_crossed |= has_background || statement.phase > Duration::zero();
            known = levels_after(statement, known);
        }
        if (lowering_.layering == Layering::as_written && !is_crossed)
            return plain;
        made_.is_unrolled |= !is_crossed && plain < fixed;
        return fixed;
    }

    void add_timeline(Statements run, const KnownLevels& known, Regions& out) {
        const Block statements(run.begin(), run.end());
        Region region{Form::timeline, summarise(statements)};
        region.step.place = run.front().place;
        // A fade that is cut short in each round may take several to settle.
        const bool is_long =
            lowering_.layering == Layering::flat_long || region.summary.has_background;
        region.timeline = make_timeline(
            run, known,
            {is_long ? 14U : 4U, lowering_.layering == Layering::as_written ? 60'000U : 8000U,
             lowering_.drops_idle_sets});
        made_.has_idle_sets |= region.timeline.has_idle_sets;
        if (region.summary.duration)
            region.summary.duration = region.timeline.length;
        for (const Segment& segment : region.timeline.segments)
            if (segment.is_relative)
                made_.paced.push_back(segment.place);
        const Summary summary = region.summary;
        out.push_back(std::move(region));
        if (!summary.never_ends)
            tracker_.record(summary.leds, levels_after(statements, known), run.back().place, out);
    }

    void add(const Statement& statement, const KnownLevels& known, Regions& out) {
        switch (statement.kind) {
        case Kind::fade:
        case Kind::fade_to_sum:
            made_.paced.push_back(statement.place);
            return tracker_.fade(statement, known, out);
        case Kind::set_to_sum:
            return tracker_.set(statement, out);
        case Kind::assign:
            return out.push_back(leaf(statement, Action::assign));
        case Kind::wait_times:
            return out.push_back(leaf(statement, Action::wait_times));
        case Kind::leave:
            return out.push_back(leaf(statement, Action::leave));
        case Kind::repeat:
        case Kind::forever:
            return add_rounds(statement, known, out);
        case Kind::together:
        case Kind::branch:
        case Kind::loop:
            return add_blocks(statement, known, out);
        default:
            out.push_back(leaf(statement, Action::word));
            out.back().step.instruction = signal_of(statement);
        }
    }

    void add_rounds(const Statement& loop, KnownLevels known, Regions& out) {
        const Block& body = loop.blocks[0];
        const Summary round = summarise(body);
        const KnownLevels later = levels_after(body, known);
        Region region = leaf(loop, Action::rounds);
        std::size_t& count = region.step.count = loop.count;
        if (round.never_ends && !round.leaves)
            return add(body, known, out);
        if (!round.leaves && std::ranges::any_of(faded_first(body).leds(), [&](Led led) {
                return later[led].is_exact() && later[led] != known[led];
            })) {
            add(body, known, out);
            known = later;
            if (count > 0 && --count == 1)
                return add(body, known, out);
        }
        add(body, either(known, later), region.blocks.emplace_back());
        if (const auto time = summarise(region.blocks[0]).duration; time && region.summary.duration)
            region.summary.duration = *time * static_cast<Duration::rep>(count);
        out.push_back(std::move(region));
    }

    void add_blocks(const Statement& statement, const KnownLevels& known, Regions& out) {
        const bool is_loop = statement.kind == Kind::loop;
        Region region = leaf(statement, is_loop ? Action::loop : Action::branch);
        if (statement.kind == Kind::together)
            region.form = Form::together;
        for (const Block& inner : statement.blocks) {
            add(inner, is_loop ? levels_after(statement, known) : known,
                region.blocks.emplace_back());
            // A part waits for its fades in the background.
            if (region.summary.duration)
                region.summary.duration =
                    std::max(region.summary.duration, summarise(region.blocks.back()).duration);
        }
        out.push_back(std::move(region));
    }

    const Lowering& lowering_;
    LevelTracker& tracker_;
    Lowered made_;
    std::size_t count_ = 0;
};

} // namespace

Summary summarise(const Regions& regions) {
    Summary summary;
    for (const Region& region : regions)
        summary.append(region.summary);
    return summary;
}

Team team_of(const Regions& regions) {
    Team team;
    for (const Region& region : regions)
        team |= region.team;
    return team;
}

Lowered make_regions(const Block& block, const Lowering& lowering, Slots& slots) {
    LevelTracker tracker(slots);
    for (;;) {
        // The statements before a fade must keep up a variable that only that fade asks for.
        const std::size_t tracked = tracker.size();
        Lowered lowered = RegionBuilder(lowering, tracker).build(block);
        if (tracker.size() == tracked)
            return lowered;
    }
}

} // namespace lp55::compiler
