// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/engines.hpp"

#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55::compiler {
namespace {

/// An LED's index, or a variable's number after those.
using Node = std::size_t;
using Nodes = std::vector<Node>;

Nodes nodes_of(const Summary& summary) {
    Nodes nodes;
    for (const Led led : summary.leds.leds())
        nodes.push_back(led.index());
    for (const Slot variable : summary.variables)
        nodes.push_back(Led::count + static_cast<std::size_t>(variable));
    return nodes;
}

/// What a step touches by itself, without its blocks.
Summary own_summary(const Step& step) {
    return summarise(Statement{.kind = Kind::assign,
                               .place = {},
                               .leds = step.leds,
                               .variable = step.variable,
                               .value = step.value,
                               .condition = step.condition});
}

/// LEDs that are busy at the same time in different ways, and so need different engines.
struct Conflict {
    LedMask one;
    LedMask other;
    Place place;
};

/// Finds which LEDs and variables must share an engine, and which must not.
class Survey {
public:
    Survey(const Regions& regions, Conditionals conditionals) : conditionals_(conditionals) {
        for (const Node node : nodes_of(summarise(regions)))
            leader_[node] = node;
        visit(regions);
        for (const Summary& around : adopters_)
            adopt_variables(around);
    }

    Node group_of(Node node) const {
        for (auto found = leader_.find(node); found != leader_.end() && found->second != node;
             found = leader_.find(node))
            node = found->second;
        return node;
    }

    std::vector<Conflict> conflicts;
    std::map<unsigned, std::size_t> uses; ///< How often each set of LEDs changes.
    std::vector<Led> by_first_use;
    std::vector<Slot> variables;

private:
    void visit(const Regions& regions) {
        for (const Region& region : regions) {
            visit(region.timeline);
            use(region.step.leds);
            const bool decides = !region.step.condition.empty() ||
                                 (region.is(Action::rounds) && summarise(region.blocks[0]).leaves);
            unite(decides && conditionals_ == Conditionals::on_one_engine
                      ? region.summary
                      : own_summary(region.step));
            for (const Regions& inner : region.blocks)
                visit(inner);
            if (decides)
                adopters_.push_back(region.summary);
            if (region.form == Region::Form::together)
                visit_parts(region);
        }
    }

    void visit(const Timeline& timeline) {
        std::vector<const Segment*> fades;
        for (const Segment& segment : timeline.segments) {
            use(segment.leds);
            std::erase_if(fades, [&](auto* fade) { return fade->end() <= segment.start; });
            std::vector<const Segment*> rivals;
            for (const Segment* fade : fades) {
                const auto goes_with = [fade](const Segment* other) {
                    return other->start == fade->start && other->is_like(*fade);
                };
                if (goes_with(&segment))
                    continue;
                note({fade->leds, segment.leds, segment.place});
                if (std::ranges::none_of(rivals, goes_with))
                    rivals.push_back(fade);
            }
            if (rivals.size() >= Engine::count)
                throw CompileError(
                    segment.place.text,
                    {Diag::too_few_engines,
                     fmt::format("this needs a fourth engine after {}, when all three engines are "
                                 "running different fades",
                                 format_duration(segment.start)),
                     "end one of those fades sooner, or make two of them identical"});
            if (!segment.is_set())
                fades.push_back(&segment);
        }
    }

    void visit_parts(const Region& together) {
        LedMask earlier;
        for (const Regions& part : together.blocks) {
            const Summary summary = summarise(part);
            note({earlier, summary.leds, together.step.place});
            earlier |= summary.leds;
            // The part may wait or compute, so it needs an engine even if its LEDs never change.
            if (!summary.is_fixed)
                use(summary.leds);
            adopters_.push_back(summary);
        }
    }

    void use(LedMask leds) {
        if (leds.empty() || uses[leds.bits()]++ > 0)
            return;
        for (const Led led : leds.leds())
            if (std::ranges::count(by_first_use, led) == 0)
                by_first_use.push_back(led);
    }

    void note(const Conflict& conflict) {
        if (noted_.emplace(conflict.one.bits(), conflict.other.bits()).second)
            conflicts.push_back(conflict);
    }

    /// The lowest node leads, so a group that has an LED is led by one.
    void unite(const Summary& summary) {
        const Nodes nodes = nodes_of(summary);
        for (const Node node : nodes) {
            const Node one = group_of(node);
            const Node other = group_of(nodes.front());
            leader_[std::max(one, other)] = std::min(one, other);
        }
        variables.insert(variables.end(), summary.variables.begin(), summary.variables.end());
    }

    /// A variable that no level depends on goes with the LEDs beside it.
    void adopt_variables(const Summary& around) {
        const Nodes nodes = nodes_of(around);
        for (const Node node : nodes)
            if (const Node group = group_of(node); group >= Led::count && !around.leds.empty())
                leader_[group] = group_of(nodes.front());
    }

    Conditionals conditionals_;
    std::map<Node, Node> leader_;
    std::vector<Summary> adopters_;
    std::set<std::pair<unsigned, unsigned>> noted_;
};

/// Colours the groups of LEDs with engines.
class Binder {
public:
    explicit Binder(const Survey& survey) : survey_(survey) {
        for (const Led led : survey.by_first_use) {
            const auto known = std::ranges::find_if(groups_, [&](LedMask group) {
                return survey.group_of(group.leds()[0].index()) == survey.group_of(led.index());
            });
            (known != groups_.end() ? *known : groups_.emplace_back()) |= LedMask(led);
        }
        for (const LedMask group : groups_) {
            LedMask& rivals = rivals_.emplace_back();
            for (const Conflict& conflict : survey.conflicts) {
                rivals |= (conflict.one & group).empty() ? LedMask() : conflict.other;
                rivals |= (conflict.other & group).empty() ? LedMask() : conflict.one;
                if (!(rivals & group).empty())
                    throw CompileError(conflict.place.text,
                                       {Diag::too_few_engines,
                                        "this needs several engines, but its LEDs must share one, "
                                        "because their levels depend on the same variable"});
            }
        }
    }

    std::vector<Binding> find() {
        search(0, 0, {});
        if (best_.empty())
            throw CompileError(blamed().text,
                               {Diag::too_few_engines,
                                "this needs a fourth engine: it runs in parallel with three other "
                                "parts or fades, each of which occupies an engine"});
        std::vector<Binding> found;
        found.reserve(best_.size());
        for (const auto& [count, candidate] : best_)
            found.push_back(with_variables(candidate.second));
        // Where LEDs take turns, each engine then does the same over and over.
        for (std::size_t count = 2; count <= Engine::count; ++count) {
            PerEngine<LedMask> leds;
            bool is_free = true;
            for (std::size_t i = 0; i < groups_.size(); ++i) {
                is_free &= (leds.values.at(i % count) & rivals_[i]).empty();
                leds.values.at(i % count) |= groups_[i];
            }
            if (is_free && std::ranges::count(found, leds, &Binding::leds) == 0)
                found.push_back(with_variables(leds));
        }
        return found;
    }

private:
    /// Tries every binding, but for those that differ only in the engines' numbers.
    void search(std::size_t done, std::size_t engines_used, const PerEngine<LedMask>& leds) {
        furthest_ = std::max(furthest_, done);
        if (done == groups_.size())
            return consider(engines_used, leds);
        for (std::size_t index = 0; index <= engines_used && index < Engine::count; ++index) {
            PerEngine<LedMask> more = leds;
            more.values.at(index) |= groups_[done];
            if ((leds.values.at(index) & rivals_[done]).empty())
                search(done + 1, std::max(engines_used, index + 1), more);
        }
    }

    /// LEDs that change alike cost words on each engine that has any of them.
    void consider(std::size_t engines_used, const PerEngine<LedMask>& leds) {
        std::uint64_t cost = 0;
        for (const LedMask own : leds) {
            std::uint64_t load = 0;
            for (const auto& [bits, count] : survey_.uses)
                load += (own.bits() & bits) == 0 ? 0 : count;
            // Of equal totals, the most even is the likeliest to fit the stock driver.
            cost += load * (load + 1'000'000);
        }
        if (const auto old = best_.find(engines_used);
            old == best_.end() || cost < old->second.first)
            best_[engines_used] = {cost, leds};
    }

    Place blamed() const {
        Place place;
        for (const Conflict& conflict : survey_.conflicts)
            if (place.text.empty() || !(conflict.other & groups_.at(furthest_)).empty())
                place = conflict.place;
        return place;
    }

    Binding with_variables(const PerEngine<LedMask>& leds) const {
        Binding binding{leds, {}};
        for (const Slot variable : survey_.variables) {
            const Node group = survey_.group_of(Led::count + static_cast<std::size_t>(variable));
            Engine& owner = binding.variables[variable];
            for (const Engine engine : all_engines)
                for (const Led led : leds[engine].leds())
                    if (survey_.group_of(led.index()) == group)
                        owner = engine;
        }
        return binding;
    }

    const Survey& survey_;
    std::vector<LedMask> groups_;
    std::vector<LedMask> rivals_; ///< For each group.
    std::map<std::size_t, std::pair<std::uint64_t, PerEngine<LedMask>>> best_;
    std::size_t furthest_ = 0;
};

} // namespace

std::vector<Binding> find_bindings(const Regions& regions, const Chip& chip,
                                   Conditionals conditionals) {
    if (!chip.is_basic())
        return Binder(Survey(regions, conditionals)).find();
    Binding binding;
    for (const Engine engine : all_engines)
        binding.leds[engine] = LedMask(Led::from_index(engine.index()));
    return {binding};
}

void bind(Regions& regions, const Binding& binding) {
    for (Region& region : regions) {
        std::vector<Segment> shares;
        for (const Segment& segment : region.timeline.segments)
            for (const Engine engine : all_engines)
                if (const LedMask own = segment.leds & binding.leds[engine]; !own.empty()) {
                    shares.push_back(segment);
                    shares.back().leds = own;
                    shares.back().engine = engine;
                    region.team |= Team(engine);
                }
        region.timeline.segments = std::move(shares);
        for (const Slot variable : own_summary(region.step).variables)
            region.leader = binding.variables.at(variable);
        for (const Engine engine : all_engines)
            if (!(region.step.leds & binding.leds[engine]).empty())
                region.leader = engine;
        if (region.leader)
            region.team |= Team(*region.leader);
        for (Regions& inner : region.blocks) {
            bind(inner, binding);
            // A part whose LEDs never change does its waiting on their engine.
            if (const Summary part = summarise(inner);
                region.form == Region::Form::together && !part.is_fixed && team_of(inner).empty())
                for (const Engine engine : all_engines)
                    if (team_of(inner).empty() && !(part.leds & binding.leds[engine]).empty())
                        inner.front().team = Team(engine);
            region.team |= team_of(inner);
        }
    }
}

} // namespace lp55::compiler
