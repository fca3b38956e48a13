// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/helpers.hpp"

namespace lp55::compiler {

Helpers::Helpers(const Regions& program) {
    // A helper never ends, so the program must not either.
    const Summary summary = summarise(program);
    if (summary.never_ends && !summary.has_signals)
        search(program, {});
}

Team Helpers::of(const Regions& block) const {
    Team team;
    for (const Engine engine : all_engines)
        if (homes_[engine] == &block)
            team |= Team(engine);
    return team;
}

Team Helpers::within(const Region& region) const {
    Team team;
    for (const Regions& block : region.blocks) {
        team |= of(block);
        for (const Region& inner : block)
            team |= within(inner);
    }
    return team;
}

void Helpers::search(const Regions& regions, Team elsewhere) {
    for (const Region& region : regions) {
        if (region.blocks.empty())
            continue;
        Team outside = elsewhere | (region.leader ? Team(*region.leader) : Team());
        for (const Region& other : regions)
            outside |= &other != &region ? other.team : Team();
        for (const Regions& block : region.blocks) {
            Team beside = outside;
            for (const Regions& other : region.blocks)
                beside |= &other != &block ? team_of(other) : Team();
            search(block, beside);
            if (!region.step.condition.empty() && !summarise(block).leaves)
                appoint(region, block, beside);
        }
    }
}

void Helpers::appoint(const Region& conditional, const Regions& block, Team busy_elsewhere) {
    const Team team = conditional.team.without(within(conditional));
    Team helpers = team.without(busy_elsewhere);
    if (helpers == team && !team.empty())
        helpers = helpers.without(Team(team.first()));
    for (const Engine engine : helpers.engines())
        homes_[engine] = &block;
}

} // namespace lp55::compiler
