// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/structure.hpp"

#include "base/problem.hpp"

#include <fmt/format.h>

namespace lp55::compiler {
namespace {

using Errors = std::vector<CompileError>;

void check_parts(const Statement& together, const Board& board, Errors& errors) {
    const Summary whole = summarise(together);
    Summary earlier;
    for (const Block& part : together.blocks) {
        const Summary summary = summarise(part);
        const auto refuse = [&](Problem problem) {
            errors.emplace_back(part.front().place.text, std::move(problem));
        };
        const std::size_t variables = earlier.variables.size() + summary.variables.size();
        if (const LedMask both = earlier.leds & summary.leds; !both.empty())
            refuse({Diag::led_conflict, fmt::format("{} is driven by two parallel parts at once",
                                                    board.describe(both))});
        earlier.append(summary);
        if (earlier.variables.size() < variables)
            refuse({Diag::too_few_engines,
                    "this part uses a variable that belongs to a parallel part",
                    "only variable d can be shared"});
        if (summary.leds.empty() && !summary.is_only_time())
            refuse({Diag::misplaced_statement,
                    "this statement drives no LED, but each statement in 'together' runs in "
                    "parallel on its own",
                    "put { } around statements that belong together"});
        else if (summary.is_only_time() && summary.duration > Duration::zero() && !whole.duration &&
                 !whole.never_ends)
            refuse({Diag::misplaced_statement,
                    "this part only waits, and the duration of a parallel "
                    "part is unknown; set an LED in this part"});
    }
}

void check_structure(const Block& block, bool in_together, const Board& board, Errors& errors) {
    for (const Statement& statement : block) {
        if (statement.kind == Kind::end && in_together)
            errors.emplace_back(
                statement.place.text,
                Problem{Diag::misplaced_statement, "'end' is not allowed inside 'together'"});
        if (statement.kind == Kind::together)
            check_parts(statement, board, errors);
        for (const Block& inner : statement.blocks)
            check_structure(inner, in_together || statement.kind == Kind::together, board, errors);
    }
}

} // namespace

std::vector<CompileError> structure_errors(const Block& block, const Board& board) {
    Errors errors;
    check_structure(block, false, board, errors);
    return errors;
}

} // namespace lp55::compiler
