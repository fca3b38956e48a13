// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/levels.hpp"

#include "compiler/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace lp55::compiler {
namespace {

using Known = PerLed<std::optional<Level>>;

Known common(Known one, const Known& other) {
    for (const Led led : all_leds)
        if (one[led] != other[led])
            one[led].reset();
    return one;
}

Known after(const Block& block, Known known) {
    for (const Statement& statement : block) {
        for (const Led led : statement.leds.leds())
            known[led] = statement.kind == Kind::set_to_sum ? std::nullopt
                                                            : std::optional(statement.to[led]);
        if (statement.kind == Kind::branch)
            known = common(after(statement.blocks[0], known), after(statement.blocks[1], known));
        else if (statement.kind == Kind::loop)
            known = common(known, after(statement.blocks[0], known));
        else
            for (const Block& inner : statement.blocks)
                known = after(inner, known);
    }
    return known;
}

/// The LEDs whose level at the start of `block` matters. `settled` gains those that it has set.
LedMask faded_first(const Block& block, LedMask& settled) {
    LedMask found;
    for (const Statement& statement : block) {
        if (statement.kind == Kind::fade)
            found |= statement.leds.without(settled);
        settled |= statement.leds;
        const bool may_be_skipped = statement.kind == Kind::branch || statement.kind == Kind::loop;
        for (const Block& inner : statement.blocks) {
            LedMask perhaps = settled;
            found |= faded_first(inner, may_be_skipped ? perhaps : settled);
        }
    }
    return found;
}

LedMask faded_first(const Block& block) {
    LedMask settled;
    return faded_first(block, settled);
}

class Resolver {
public:
    explicit Resolver(const Board& board) : board_(board) {}

    void resolve(const Block& block, Known known, Block& out) {
        for (const Statement& statement : block) {
            if (++count_ > most_statements)
                throw Refusal(statement.place.text,
                              "the program is far too long, with the first round of each loop "
                              "spelled out; set the LEDs at the top of the loops");
            if (statement.kind == Kind::set || statement.kind == Kind::fade)
                resolve_change(statement, known, out);
            else if (statement.kind == Kind::repeat || statement.kind == Kind::forever)
                resolve_rounds(statement, known, out);
            else
                resolve_blocks(statement, known, out);
            known = after({statement}, known);
        }
    }

private:
    static constexpr std::size_t most_statements = 8000;

    void resolve_change(Statement change, const Known& known, Block& out) const {
        for (const Led led : change.leds.leds()) {
            if (known[led] == change.to[led])
                change.leds = change.leds.without(LedMask(led));
            else if (change.kind == Kind::fade && known[led])
                change.from[led] = *known[led];
            else if (change.kind == Kind::fade)
                throw Refusal(change.place.text,
                              fmt::format("the level that {} fades from depends on a variable or a "
                                          "condition; 'set' it first",
                                          board_.label(led)));
        }
        out.push_back(std::move(change));
    }

    void resolve_rounds(Statement loop, Known known, Block& out) {
        const Block body = std::exchange(loop.blocks[0], {});
        const Known later = after(body, known);
        if (std::ranges::any_of(faded_first(body).leds(),
                                [&](Led led) { return known[led] != later[led]; })) {
            resolve(body, known, out);
            known = later;
            if (loop.kind == Kind::repeat && --loop.count == 1)
                return resolve(body, known, out);
        }
        resolve(body, common(known, later), loop.blocks[0]);
        out.push_back(std::move(loop));
    }

    void resolve_blocks(Statement statement, Known known, Block& out) {
        if (statement.kind == Kind::loop)
            known = after({statement}, known);
        for (Block& inner : statement.blocks) {
            const Block original = std::exchange(inner, {});
            // The steps of a chase can be one loop only if each keeps all its sets.
            Known assumed = known;
            if (statement.kind == Kind::chase)
                for (const Led led : LedMask::all().without(faded_first(original)).leds())
                    assumed[led].reset();
            resolve(original, assumed, inner);
            if (statement.kind == Kind::chase)
                known = after(original, known);
        }
        out.push_back(std::move(statement));
    }

    const Board& board_;
    std::size_t count_ = 0;
};

} // namespace

Resolved resolve_levels(const Block& block, const Board& board) {
    Resolved resolved{{}, faded_first(block)};
    Known known;
    for (const Led led : resolved.must_begin_dark.leds())
        known[led] = 0;
    Resolver(board).resolve(block, known, resolved.statements);
    return resolved;
}

} // namespace lp55::compiler
