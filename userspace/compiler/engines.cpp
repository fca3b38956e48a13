// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/engines.hpp"

#include "compiler/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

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

/// Things that are busy at the same time in different ways, and so need different engines.
struct Rivalry {
    std::vector<Nodes> sides;
    const Statement* statement;
};

class Assigner {
public:
    Assigner(const Block& block, const Board& board) : board_(board) {
        for (const Node node : nodes_of(summarise(block)))
            leader_[node] = node;
        survey(block, false);
    }

    std::vector<Roles> assign(const Chip& chip) {
        std::set<Node> groups;
        for (const auto& [node, leader] : leader_)
            groups.insert(group_of(node));
        // Variables that no LED depends on need no thought.
        for (const Node group : groups)
            if (group >= Led::count)
                engine_of_[group] = engine1;
        std::erase_if(groups, [](Node group) { return group >= Led::count; });
        for (const Rivalry& rivalry : rivalries_)
            note(rivalry);

        if (chip.is_basic()) {
            for (const Node group : groups)
                engine_of_[group] = Engine::from_index(group);
            return {roles()};
        }
        search({groups.begin(), groups.end()}, 0, 0);
        if (best_.empty())
            throw Refusal(rivalries_.at(furthest_).statement->place.text,
                          "the three engines are not enough for this: LEDs that ever change in "
                          "different ways at the same time each need an engine of their own");
        std::vector<Roles> found;
        for (auto& [count, candidate] : best_)
            found.push_back(std::move(candidate.second));
        return found;
    }

private:
    void survey(const Block& block, bool in_together) {
        for (const Statement& statement : block) {
            if (statement.kind == Kind::end && in_together)
                throw Refusal(statement.place.text, "'end' cannot stand inside 'together'");
            if (computes(statement))
                unite(nodes_of(summarise(statement)));
            if (statement.kind == Kind::set || statement.kind == Kind::fade)
                for (const LedMask group : alike(statement, statement.leds))
                    ++uses_[group.bits()];
            if (statement.kind == Kind::fade)
                survey_fade(statement);
            if (statement.kind == Kind::together)
                survey_together(statement);
            for (const Block& inner : statement.blocks)
                survey(inner, in_together || statement.kind == Kind::together);
        }
    }

    void survey_fade(const Statement& fade) {
        Rivalry rivalry{{}, &fade};
        for (const LedMask group : alike(fade, fade.leds))
            rivalry.sides.push_back(nodes_of({group, {}}));
        rivalries_.push_back(std::move(rivalry));
    }

    void survey_together(const Statement& together) {
        Rivalry rivalry{{}, &together};
        LedMask taken;
        for (const Block& part : together.blocks) {
            const Summary summary = summarise(part);
            if (const LedMask both = taken & summary.leds; !both.empty())
                throw Refusal(
                    part.front().place.text,
                    fmt::format("{} is driven by two parts at once", board_.describe(both)));
            if (summary.leds.empty() &&
                (summary.has_signals || !summary.variables.empty() || !summary.duration))
                throw Refusal(
                    part.front().place.text,
                    "each statement in 'together' runs on its own, and this one drives no "
                    "LED; put { } around statements that belong together");
            taken |= summary.leds;
            rivalry.sides.push_back(nodes_of(summary));
        }
        rivalries_.push_back(std::move(rivalry));
    }

    Node group_of(Node node) const {
        while (leader_.at(node) != node)
            node = leader_.at(node);
        return node;
    }

    /// The lowest node leads, so a group that has an LED is led by one.
    void unite(const Nodes& nodes) {
        for (const Node node : nodes) {
            const Node one = group_of(node);
            const Node other = group_of(nodes.front());
            leader_[std::max(one, other)] = std::min(one, other);
        }
    }

    void note(const Rivalry& rivalry) {
        const auto index = static_cast<std::size_t>(&rivalry - rivalries_.data());
        std::map<Node, const Nodes*> side_of;
        for (const Nodes& side : rivalry.sides)
            for (const Node node : side)
                if (side_of.emplace(group_of(node), &side).first->second != &side)
                    throw Refusal(rivalry.statement->place.text,
                                  "this needs several engines, but its LEDs are all given to one, "
                                  "because somewhere they stand in the same 'if' or 'while' or "
                                  "depend on the same variable");
        for (const auto& [one, side] : side_of)
            for (const auto& [other, other_side] : side_of)
                if (side != other_side && one < other && other < Led::count)
                    apart_.emplace(std::pair(one, other), index);
        // Such a variable goes with the LEDs beside it.
        for (const auto& [group, side] : side_of)
            if (group >= Led::count && side->front() < Led::count)
                companions_[group] = group_of(side->front());
    }

    /// Tries every assignment, but for those that differ only in the engines' numbers.
    void search(const Nodes& groups, std::size_t done, unsigned engines_used) {
        if (done == groups.size())
            return consider(engines_used);
        for (unsigned index = 0; index <= engines_used && index < Engine::count; ++index) {
            const Engine engine = engine_of_[groups[done]] = Engine::from_index(index);
            bool is_free = true;
            for (std::size_t i = 0; i < done && is_free; ++i)
                if (const auto rivals = apart_.find({groups[i], groups[done]});
                    rivals != apart_.end() && engine_of_[groups[i]] == engine) {
                    is_free = false;
                    furthest_ = std::max(furthest_, rivals->second);
                }
            if (is_free)
                search(groups, done + 1, std::max(engines_used, index + 1));
        }
    }

    /// LEDs that change alike cost words on each engine that has any of them.
    void consider(unsigned engines_used) {
        const auto leds = leds_by_engine();
        std::size_t cost = 0;
        for (const LedMask own : leds) {
            std::size_t load = 0;
            for (const auto& [bits, count] : uses_)
                load += (own & LedMask::from_bits(bits)).empty() ? 0 : count;
            // Of equal totals, the most even is the likeliest to fit the stock driver.
            cost += load * (load + 10'000);
        }
        if (const auto old = best_.find(engines_used);
            old == best_.end() || cost < old->second.first)
            best_[engines_used] = {cost, roles()};
    }

    PerEngine<LedMask> leds_by_engine() const {
        PerEngine<LedMask> leds;
        for (auto each = leader_.begin(); each != leader_.lower_bound(Led::count); ++each)
            leds[engine_of_.at(group_of(each->first))] |= LedMask(Led::from_index(each->first));
        return leds;
    }

    Roles roles() const {
        Roles made{leds_by_engine(), {}};
        for (auto each = leader_.lower_bound(Led::count); each != leader_.end(); ++each) {
            const Node group = group_of(each->first);
            made.variables[static_cast<Slot>(each->first - Led::count)] =
                engine_of_.at(companions_.contains(group) ? companions_.at(group) : group);
        }
        return made;
    }

    const Board& board_;
    std::map<Node, Node> leader_;
    std::map<Node, Node> companions_;
    std::vector<Rivalry> rivalries_;
    std::map<std::pair<Node, Node>, std::size_t> apart_; ///< With the first rivalry that says so.
    std::map<unsigned, std::size_t> uses_;
    std::map<Node, Engine> engine_of_;
    std::map<unsigned, std::pair<std::size_t, Roles>> best_;
    std::size_t furthest_ = 0;
};

} // namespace

std::vector<Roles> assign_engines(const Block& resolved, const Chip& chip, const Board& board) {
    return Assigner(resolved, board).assign(chip);
}

std::vector<LedMask> alike(const Statement& change, LedMask among) {
    std::vector<LedMask> groups;
    for (LedMask left = change.leds & among; !left.empty(); left = left.without(groups.back())) {
        const auto leds = left.leds();
        LedMask& group = groups.emplace_back();
        for (const Led led : leds)
            if (change.from[led] == change.from[leds[0]] && change.to[led] == change.to[leds[0]])
                group |= LedMask(led);
    }
    return groups;
}

} // namespace lp55::compiler
