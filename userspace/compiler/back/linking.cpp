// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/back/linking.hpp"

#include "compiler/back/timing.hpp"

#include <algorithm>
#include <map>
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

using LockstepGroups = std::map<std::size_t, std::vector<IrNode*>>;

void find_groups(Code& code, LockstepGroups& groups) {
    for (IrNode& node : code) {
        if (node.lockstep) {
            groups[node.lockstep->group].push_back(&node);
            continue;
        }
        find_groups(node.body, groups);
        find_groups(node.otherwise, groups);
    }
}

void pad_group(const std::vector<IrNode*>& loops, InstructionSet set) {
    const auto iterations = [](const IrNode* loop) {
        return static_cast<Ticks::rep>(loop->lockstep.value().iterations);
    };
    const auto iteration = [](const IrNode* loop) { return duration_of(loop->body) + Ticks{1}; };
    Ticks longest{};
    Ticks::rep multiple = 1;
    for (const IrNode* loop : loops) {
        longest = std::max(longest, iteration(loop) * iterations(loop));
        multiple = std::lcm(multiple, iterations(loop));
    }
    const Ticks period = (longest + Ticks{multiple - 1}) / multiple * multiple;
    for (IrNode* loop : loops)
        pad(*loop, period / iterations(loop) - iteration(loop), set);
}

} // namespace

void put_in_lockstep(PerEngine<Code>& code, InstructionSet set) {
    LockstepGroups groups;
    for (Code& own : code.values)
        find_groups(own, groups);
    for (const auto& [group, loops] : groups)
        pad_group(loops, set);
}

void share_tables(PerEngine<Code>& code) {
    Tables tables;
    for (Code& own : code.values)
        share_tables(own, tables);
}

} // namespace lp55::compiler
