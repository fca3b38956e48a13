// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/back/linking.hpp"

#include "compiler/back/timing.hpp"

#include <algorithm>
#include <numeric>

namespace lp55::compiler {
namespace {

using Tables = std::vector<std::vector<LedMask>>;

void share_tables(Code& code, Tables& tables) {
    for (IrNode& node : code) {
        share_tables(node.body, tables);
        share_tables(node.otherwise, tables);
        if (node.shape != Shape::table)
            continue;
        auto rows = node.rows;
        std::size_t turns = 0;
        for (; turns < rows.size() && std::ranges::count(tables, rows) == 0; ++turns)
            std::rotate(rows.begin(), rows.end() - 1, rows.end());
        if (turns == rows.size())
            tables.push_back(rows);
        node.entry = turns % rows.size();
        node.rows = std::move(rows);
    }
}

/// Lengthens one of the loop's waits if it can, and otherwise adds another.
void pad(IrNode& loop, Ticks extra, InstructionSet set) {
    for (IrNode& node : loop.body) {
        if (extra == Ticks::zero() || (node.instruction.op != Op::wait && !node.only_waits))
            continue;
        const Ticks time = duration_of({node}) + extra;
        const Code longer = node.only_waits ? plan_idle_ramp(time, {}, node.instruction.down, set)
                                            : plan_wait(time, {}, set);
        if (words_in(longer) == 1) {
            node.instruction = longer.front().instruction;
            return;
        }
    }
    append(loop.body, placed(plan_wait(extra, {}, set), loop.place));
}

} // namespace

void put_in_lockstep(PerEngine<Code>& code, Team team, const PerEngine<Duration>& periods,
                     InstructionSet set) {
    Duration::rep unit = 0;
    for (const Engine engine : team.engines())
        unit = std::gcd(unit, periods[engine].count());
    const auto units = [&](Engine engine) { return periods[engine].count() / unit; };
    const auto round = [&](Engine engine) {
        return duration_of(code[engine].back().body) + Ticks{1};
    };
    Ticks unit_ticks{};
    for (const Engine engine : team.engines())
        unit_ticks =
            std::max(unit_ticks, (round(engine) + Ticks{units(engine) - 1}) / units(engine));
    for (const Engine engine : team.engines())
        pad(code[engine].back(), unit_ticks * units(engine) - round(engine), set);
}

void share_tables(PerEngine<Code>& code) {
    Tables tables;
    for (Code& own : code.values)
        share_tables(own, tables);
}

} // namespace lp55::compiler
