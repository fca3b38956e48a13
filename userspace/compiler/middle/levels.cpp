// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/middle/levels.hpp"

#include <utility>

namespace lp55::compiler {
namespace {

Range target_of(const Statement& statement, Led led) {
    return computes(statement) ? statement.range : Range{statement.to[led], statement.to[led]};
}

/// Every level that an LED has between any two statements.
KnownLevels levels_within(const Block& block, KnownLevels known) {
    for (const Statement& statement : block) {
        for (const Led led : statement.leds.leds())
            known[led] = known[led] | target_of(statement, led);
        for (const Block& inner : statement.blocks)
            known = levels_within(inner, known);
    }
    return known;
}

/// `settled` gains the LEDs that the block is sure to have changed.
LedMask faded_first(const Block& block, LedMask& settled) {
    LedMask found;
    for (const Statement& statement : block) {
        if (statement.kind == Kind::fade || statement.kind == Kind::fade_to_sum)
            found |= statement.leds.without(settled);
        settled |= statement.leds;
        for (const Block& inner : statement.blocks) {
            LedMask perhaps = settled;
            const bool may_be_skipped = computes(statement) || summarise(inner).leaves;
            found |= faded_first(inner, may_be_skipped ? perhaps : settled);
        }
    }
    return found;
}

void find_cleared(const Block& block, LedMask& seen, LedMask& cleared) {
    for (const Statement& statement : block) {
        for (const Led led : statement.leds.without(seen).leds())
            if (statement.kind == Kind::set && statement.to[led] == 0)
                cleared |= LedMask(led);
        seen |= statement.leds;
        for (const Block& inner : statement.blocks)
            find_cleared(inner, seen, cleared);
    }
}

LedMask faded_in_background(const Block& block) {
    LedMask found;
    for (const Statement& statement : block) {
        if (statement.in_background)
            found |= statement.leds;
        for (const Block& inner : statement.blocks)
            found |= faded_in_background(inner);
    }
    return found;
}

void drop_idle_sets(Block& block, KnownLevels known, LedMask kept) {
    for (Statement& statement : block) {
        const KnownLevels before = std::exchange(known, levels_after(statement, known));
        for (const Led led : statement.leds.without(kept).leds())
            if (statement.kind == Kind::set && before[led] == known[led])
                statement.leds = statement.leds.without(LedMask(led));
        const bool loops = statement.kind != Kind::together && statement.kind != Kind::branch;
        for (Block& inner : statement.blocks)
            drop_idle_sets(inner, loops ? either(before, known) : before, kept);
    }
}

void drop_leds(Block& block, LedMask leds) {
    for (Statement& statement : block) {
        statement.leds = statement.leds.without(leds);
        for (Block& inner : statement.blocks)
            drop_leds(inner, leds);
    }
}

} // namespace

KnownLevels levels_at_start(LedMask dark) {
    KnownLevels known;
    for (const Led led : dark.leds())
        known[led] = {0, 0};
    return known;
}

KnownLevels either(KnownLevels one, const KnownLevels& other) {
    for (const Led led : all_leds)
        one[led] = one[led] | other[led];
    return one;
}

KnownLevels levels_after(const Statement& statement, KnownLevels known) {
    for (const Led led : statement.leds.leds())
        known[led] = target_of(statement, led);
    const auto& blocks = statement.blocks;
    if (statement.kind == Kind::branch)
        return either(levels_after(blocks[0], known), levels_after(blocks[1], known));
    if ((statement.kind == Kind::loop || statement.kind == Kind::forever) &&
        summarise(blocks[0]).leaves)
        return levels_within(blocks[0], known);
    if (statement.kind == Kind::loop)
        return either(known, levels_after(blocks[0], known));
    for (const Block& inner : blocks)
        known = levels_after(inner, known);
    return known;
}

KnownLevels levels_after(const Block& block, KnownLevels known) {
    for (const Statement& statement : block)
        known = levels_after(statement, known);
    return known;
}

LedMask faded_first(const Block& block) {
    LedMask settled;
    return faded_first(block, settled);
}

LedMask cleared_first(const Block& block) {
    LedMask seen;
    LedMask cleared;
    find_cleared(block, seen, cleared);
    return cleared;
}

Block without_unlit_leds(Block block) {
    const KnownLevels reached = levels_within(block, levels_at_start(LedMask::all()));
    LedMask unlit;
    for (const Led led : faded_first(block).without(faded_in_background(block)).leds())
        if (reached[led].high == 0)
            unlit |= LedMask(led);
    drop_leds(block, unlit);
    return block;
}

Block without_idle_sets(Block block, LedMask dark) {
    // A set to where a background fade is going cuts that fade short.
    drop_idle_sets(block, levels_at_start(dark), faded_in_background(block));
    return block;
}

} // namespace lp55::compiler
