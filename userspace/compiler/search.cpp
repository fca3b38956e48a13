// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/search.hpp"

#include "base/problem.hpp"
#include "compiler/back/emit.hpp"
#include "compiler/back/linking.hpp"
#include "compiler/back/select.hpp"
#include "compiler/middle/arrange.hpp"
#include "compiler/middle/engines.hpp"
#include "compiler/middle/grouping.hpp"
#include "compiler/middle/handover.hpp"
#include "compiler/middle/induction.hpp"
#include "compiler/middle/ranges.hpp"
#include "compiler/middle/repeats.hpp"
#include "compiler/middle/schedule.hpp"
#include "compiler/middle/tables.hpp"
#include "compiler/middle/trail.hpp"

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

enum class Sets { joined, reordered, as_written };

/// Also lists all the segments that result.
void group_all(Regions& regions, Sets sets, std::vector<Segment>& all) {
    for (Region& region : regions) {
        group_segments(region.timeline, sets == Sets::joined);
        if (sets != Sets::as_written)
            order_sets(region.timeline);
        all.insert(all.end(), region.timeline.segments.begin(), region.timeline.segments.end());
        for (Regions& inner : region.blocks)
            group_all(inner, sets, all);
    }
}

void collect_leds(const Steps& steps, LedMask& leds) {
    for (const Step& step : steps) {
        leds |= step.leds;
        collect_leds(step.body, leds);
        collect_leds(step.otherwise, leds);
    }
}

void collect_rows(const Code& code, std::set<unsigned>& rows) {
    for (const IrNode& node : code) {
        if (node.shape == Shape::map && std::popcount(node.leds.bits()) > 1)
            rows.insert(node.leds.bits());
        collect_rows(node.body, rows);
        collect_rows(node.otherwise, rows);
    }
}

std::size_t words_with_rows(const Code& code) {
    std::set<unsigned> rows;
    collect_rows(code, rows);
    return words_in(code) + rows.size();
}

/// Each engine darkens its own LEDs, and engine 1 those that no engine has.
Darkening own_darkening(LedMask dark, const PerEngine<LedMask>& leds) {
    Darkening darkening;
    for (const Engine engine : all_engines)
        darkening.leds[engine] = dark & leds[engine];
    darkening.leds[engine1] = dark.without(leds[engine2] | leds[engine3]);
    return darkening;
}

/// Engine 1 also darkens the other engines' LEDs, but for those that are needed at once. An engine
/// with nothing to do in the first region may map any of its `leds` at once.
std::optional<Darkening> shared_darkening(LedMask dark, const Region& first,
                                          const PerEngine<LedMask>& leds = {}) {
    constexpr auto soon = std::chrono::milliseconds(10);
    if (first.timeline.length < soon)
        return std::nullopt;
    PerEngine<LedMask> early;
    LedMask taken;
    Team started;
    for (const Segment& segment : first.timeline.segments) {
        // Before its first fade, an engine may pass the time with a ramp on that fade's LEDs.
        const bool idles = !started.contains(segment.engine) && !segment.is_set();
        if (segment.start < soon || idles) {
            early[segment.engine] |= segment.leds.without(taken);
            taken |= segment.leds;
        }
        started |= Team(segment.engine);
    }
    for (const Engine engine : all_engines)
        if (!started.contains(engine))
            taken |= early[engine] = leds[engine];
    Darkening darkening = own_darkening(dark, early);
    darkening.is_shared = !dark.without(taken).empty();
    return darkening;
}

class Search {
public:
    Search(Slots slots, const SharedSource& source, const Options& options)
        : slots_(slots), source_(source), options_(options) {}

    std::vector<Candidate> run(Block statements) && {
        find_ranges(statements);
        statements = join_endless_parts(without_unlit_leds(std::move(statements)), unjoined_);
        const Block counted = count_thresholds(statements, slots_);
        // Engines that count cycles need no triggers, but that rests on an assumption of the model.
        for (const bool meets : {true, false}) {
            meets_ = meets;
            try_levels(statements);
            if (counted != statements)
                try_levels(counted);
            if (!summarise(statements).never_ends ||
                std::ranges::any_of(found_,
                                    [&](const Candidate& each) { return rank(each)[0] == 0; }))
                break;
        }
        if (found_.empty())
            throw CompileError(error_.value());
        std::ranges::stable_sort(found_, {}, [&](const Candidate& each) { return rank(each); });
        return std::move(found_);
    }

private:
    /// The code for one engine's steps.
    struct Translation {
        Steps steps;
        bool side_by_side;
        bool in_lockstep;
        Selected selected;
    };

    std::array<std::size_t, 5> rank(const Candidate& candidate) const {
        const Compiled& compiled = candidate.compiled;
        const bool fits = excess(compiled, options_).empty();
        const bool has_slots = options_.stock_driver || options_.chip->is_basic();
        const std::size_t words = fits || !has_slots ? compiled.words_used()
                                                     : std::ranges::max(compiled.code_words.values);
        // MCE has two engines for a pattern.
        const bool is_too_wide = options_.keeps_mux_table && compiled.code_words[engine3] > 0;
        // A flicker is the price only of a great saving.
        return {fits ? 0U : 1U, fits ? candidate.adrift.size() : 0, is_too_wide ? 1U : 0U,
                words * (candidate.allowance.sets_twice ? 3 : 2),
                candidate.assumptions + (candidate.counts_ticks ? 1 : 0)};
    }

    /// Of the reasons why ways fail, a limit of the compiler's own says least.
    void attempt(const auto& work) {
        try {
            work();
        } catch (const CompileError& error) {
            if (!error_ || error_->problem.code == Diag::limit_exceeded)
                error_ = error;
        }
    }

    /// Sets that change nothing cost words, but can make steps alike.
    void try_levels(const Block& block) {
        const LedMask faded = faded_first(block);
        const LedMask dark = faded | cleared_first(block);
        const Block lean = without_idle_sets(block, faded);
        if (try_layerings(lean, faded, false))
            try_layerings(lean, faded, true);
        if (dark != faded)
            try_layerings(without_idle_sets(block, dark), dark, false);
        if (lean != block)
            try_layerings(block, faded, false);
    }

    /// Returns whether there were sets that change nothing.
    bool try_layerings(const Block& block, LedMask dark, bool drops_idle_sets) {
        dark_ = dark;
        bool has_idle_sets = false;
        const auto lower = [&](Layering layering) {
            Lowered lowered = make_regions(block, {layering, dark, drops_idle_sets}, slots_);
            allowance_ = {options_.tolerance, lowered.paced};
            has_idle_sets |= lowered.has_idle_sets;
            return lowered;
        };
        bool is_unrolled = true;
        bool is_one_timeline = false;
        attempt([&] {
            Lowered flat = lower(Layering::flat);
            is_unrolled = flat.is_unrolled;
            is_one_timeline =
                flat.regions.size() == 1 && flat.regions[0].form == Region::Form::timeline;
            try_bindings(flat.regions);
            if (auto trail = is_one_timeline ? as_trail(flat.regions[0].timeline) : std::nullopt) {
                flat.regions[0].timeline = std::move(trail->timeline);
                allowance_.sets_twice = trail->sets_twice;
                try_bindings(flat.regions);
            }
        });
        if (is_unrolled)
            attempt([&] { try_bindings(lower(Layering::as_written).regions); });
        if (is_one_timeline && has_tables())
            attempt([&] { try_moving(lower(Layering::flat_long).regions[0]); });
        return has_idle_sets;
    }

    bool has_tables() const { return !options_.chip->is_basic() && !options_.keeps_mux_table; }

    void try_bindings(const Regions& regions) {
        std::vector<Binding> tried;
        for (const auto conditionals : {Conditionals::followed, Conditionals::on_one_engine}) {
            if (conditionals == Conditionals::on_one_engine && summarise(regions).is_fixed)
                return;
            attempt([&] {
                for (const Binding& binding :
                     find_bindings(regions, *options_.chip, conditionals)) {
                    if (std::ranges::count(tried, binding) > 0)
                        continue;
                    tried.push_back(binding);
                    Regions bound = regions;
                    bind(bound, binding);
                    try_schedules(bound, binding.leds);
                }
            });
        }
    }

    /// Only fades keep an engine busy, so without them no LED needs to change engines.
    void try_moving(Region region) {
        if (std::ranges::all_of(region.timeline.segments, &Segment::is_set))
            return;
        group_segments(region.timeline, true);
        std::vector<Timeline> tried;
        for (std::size_t count = 2; count <= Engine::count; ++count)
            for (const Turns turns : {Turns::in_order, Turns::by_habit}) {
                const auto team = share_out(region.timeline, count, turns);
                if (!team || std::ranges::count(tried, region.timeline) > 0)
                    continue;
                tried.push_back(region.timeline);
                region.team = *team;
                if (const auto darkening = shared_darkening(dark_, region))
                    attempt([&] { try_schedule({region}, *darkening, true); });
            }
    }

    void try_schedules(const Regions& bound, const PerEngine<LedMask>& leds) {
        std::vector<Darkening> darkenings{own_darkening(dark_, leds)};
        if (const auto shared = shared_darkening(dark_, bound.front(), leds);
            shared && shared->leds != darkenings[0].leds && has_tables())
            darkenings.push_back(*shared);
        std::optional<std::vector<Segment>> before;
        for (const Sets sets : {Sets::joined, Sets::reordered, Sets::as_written}) {
            Regions grouped = bound;
            std::vector<Segment> segments;
            group_all(grouped, sets, segments);
            if (std::exchange(before, segments) == segments)
                continue;
            for (const Darkening& darkening : darkenings)
                attempt([&] { try_schedule(grouped, darkening, false); });
        }
    }

    /// A wait before a meeting is not needed, but without it, the last round of a loop differs
    /// from the others.
    void try_schedule(const Regions& regions, const Darkening& darkening, bool leds_move) {
        for (const bool all_keep_time : {false, true}) {
            Schedule schedule =
                make_schedule(regions, darkening,
                              {options_.tolerance, leds_move, has_tables(), all_keep_time, meets_});
            const bool drops_waits = schedule.drops_waits;
            if (is_worth_trying(schedule))
                add_candidate(std::move(schedule));
            if (!drops_waits)
                return;
        }
    }

    /// Finding the repeats in a long timeline is slow, and its variants seldom differ much.
    bool is_worth_trying(const Schedule& schedule) {
        constexpr std::size_t long_schedule = 300;
        constexpr std::size_t max_long_steps = 5000;
        std::size_t steps = 0;
        for (const Steps& own : schedule.steps)
            steps += own.size();
        return steps < long_schedule ||
               std::exchange(long_steps_, long_steps_ + steps) < max_long_steps;
    }

    void add_candidate(Schedule schedule) {
        const bool side_by_side = std::ranges::count(schedule.steps.values, Steps()) < 2;
        Candidate candidate{{}, allowance_, {}, !schedule.in_lockstep.empty()};
        PerEngine<Code> code;
        PerEngine<LedMask> leds;
        for (const Engine engine : all_engines) {
            collect_leds(schedule.steps[engine], leds[engine]);
            const Translation& made = translate(std::move(schedule.steps[engine]), side_by_side,
                                                schedule.in_lockstep.contains(engine));
            code[engine] = made.selected.code;
            candidate.assumptions += made.selected.assumptions;
        }
        if (!options_.stock_driver)
            share_tables(code);
        put_in_lockstep(code, options_.chip->instruction_set());
        candidate.compiled = emit(code, source_, options_);
        candidate.compiled.leds = leds;
        for (const Place place : schedule.unlinked)
            if (std::ranges::any_of(
                    unjoined_, [&](Place other) { return other.text.data() == place.text.data(); }))
                candidate.adrift.push_back(place);
        found_.push_back(std::move(candidate));
    }

    /// Many schedules give an engine the same steps.
    const Translation& translate(Steps steps, bool side_by_side, bool in_lockstep) {
        for (const Translation& made : translations_)
            if (made.side_by_side == side_by_side && made.in_lockstep == in_lockstep &&
                made.steps == steps)
                return made;
        Translation best{steps, side_by_side, in_lockstep, {}};
        if (options_.keeps_mux_table)
            steps = with_one_row(std::move(steps));
        std::optional<CompileError> error;
        Steps before;
        for (const Rolling rolling :
             {Rolling::with_tables, Rolling::short_tables_first, Rolling::exact, Rolling::none}) {
            if (rolling >= Rolling::with_tables && !has_tables())
                continue;
            const Steps rolled = roll_repeats(steps, rolling);
            if (rolled == std::exchange(before, rolled))
                continue;
            try {
                Selected selected = select_instructions(rolled, side_by_side, context_);
                // Sharing adds jumps, whose ticks would have to be counted.
                if (!in_lockstep)
                    selected.code = share_code(std::move(selected.code));
                if (best.selected.code.empty() ||
                    words_with_rows(selected.code) < words_with_rows(best.selected.code))
                    best.selected = std::move(selected);
            } catch (const CompileError& refusal) {
                error = refusal;
            }
        }
        if (error && best.selected.code.empty())
            throw CompileError(*error);
        return translations_.emplace_back(std::move(best));
    }

    Slots slots_;
    const SharedSource& source_;
    const Options& options_;
    SelectionContext context_{*options_.chip, options_.tolerance, slots_};
    std::vector<Place> unjoined_;
    bool meets_ = true;
    LedMask dark_;
    Allowance allowance_{};
    std::size_t long_steps_ = 0;
    std::vector<Translation> translations_;
    std::vector<Candidate> found_;
    std::optional<CompileError> error_;
};

} // namespace

std::vector<Candidate> find_candidates(const Block& statements, Slots slots,
                                       const SharedSource& source, const Options& options) {
    return Search(slots, source, options).run(statements);
}

} // namespace lp55::compiler
