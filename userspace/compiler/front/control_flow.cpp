// SPDX-License-Identifier: GPL-2.0-only
// The statements that have blocks, and `break`.
#include "compiler/front/statement_parser.hpp"

#include <utility>

namespace lp55::compiler {
namespace {

constexpr int max_phase_iterations = 64;

Statement around_block(Kind kind, Place place, Block body) {
    Statement made{kind, place};
    made.blocks.push_back(std::move(body));
    return made;
}

/// Returns a loop that runs once, for a `break` to leave.
Statement breakable(Place place, Block body) {
    if (!summarise(body).never_ends)
        body.push_back({Kind::leave, place});
    return around_block(Kind::forever, place, std::move(body));
}

void check_phase(const Statement& loop, std::string_view from, std::string_view time) {
    const Summary body = summarise(loop.blocks[0]);
    if (!body.is_fixed || !body.duration)
        throw CompileError(
            from, {Diag::misplaced_statement,
                   "'forever from' requires a block with constant levels and a constant duration",
                   "to delay any other loop, put a 'wait' before it"});
    if (*body.duration < longest_statement && loop.phase > *body.duration * max_phase_iterations)
        throw CompileError(
            time,
            {Diag::out_of_range,
             fmt::format(
                 "the start offset is too large: the maximum is {} iterations, and each takes {}",
                 max_phase_iterations, format_duration(*body.duration))});
}

} // namespace

Block StatementParser::loop_body() {
    const Surroundings outer =
        std::exchange(around_, {Break::allowed, true, around_.is_of_unknown_kind});
    Block body = braces();
    around_ = outer;
    return body;
}

void StatementParser::conditional(Block& block, Place place, bool is_if) {
    Statement made{.kind = is_if ? Kind::branch : Kind::loop,
                   .place = place,
                   .condition = values_.condition()};
    require_arithmetic(place.text);
    made.blocks.push_back(is_if ? braces() : loop_body());
    if (is_if)
        made.blocks.emplace_back();
    if (is_if && in_.accept_below("else")) {
        if (in_.peek().text == "if") {
            names_.open_scope();
            statement(made.blocks[1]);
            names_.close_scope();
        } else {
            made.blocks[1] = braces();
        }
    }
    block.push_back(std::move(made));
}

void StatementParser::forever(Block& block, Place place) {
    const Token& from = in_.peek();
    const Token& time = in_.peek(1);
    const bool has_phase = in_.accept("from");
    const Duration phase = has_phase ? values_.time() : Duration::zero();
    const std::size_t failures = failures_;
    Statement made = around_block(Kind::forever, place, loop_body());
    made.phase = phase;
    if (has_phase && failures == failures_)
        check_phase(made, from.where, time.where);
    block.push_back(std::move(made));
}

void StatementParser::repeat(Block& block, Place place) {
    const Token& first = in_.peek();
    if (values_.at_variable_sum() ||
        (first.text == "random" && names_.find<Constant>(first.text) == nullptr)) {
        Sum limit = value(block);
        require_arithmetic(place.text);
        in_.accept("times");
        return counted_loop(block, place, std::move(limit), loop_body());
    }
    const unsigned count = values_.count();
    in_.accept("times");
    Block body = loop_body();
    if (count == 0)
        return;
    if (!summarise(body).leaves) {
        if (count == 1)
            return append(block, std::move(body));
        block.push_back(around_block(Kind::repeat, place, std::move(body)));
        block.back().count = count;
    } else if (count == 1) {
        block.push_back(breakable(place, std::move(body)));
    } else if (count <= 255) {
        // The chip's loop counter would keep what is left of it for the next time.
        counted_loop(block, place, {static_cast<Level>(count), {}}, std::move(body));
    } else {
        throw CompileError(
            first.where,
            {Diag::out_of_range,
             "too many iterations for a 'repeat' that contains 'break' (the maximum is 255)"});
    }
}

// The chip's own count from a variable has six bits, and takes 0 as for ever.
void StatementParser::counted_loop(Block& block, Place place, Sum limit, Block body) {
    const Summary summary = summarise(body);
    const auto is_stable = [&](Slot named) {
        return limit == Sum{0, {{named}}} && named != Slot::host_d &&
               !summary.variables.contains(named);
    };
    // A limit that must be copied is counted down, which needs no second register.
    const bool counts_down = !limit.terms.empty() && !is_stable(limit.terms[0].variable);
    const Sum counter = copy_of(block, place, counts_down ? limit : Sum());
    if (!summary.never_ends)
        body.push_back({.kind = Kind::assign,
                        .place = place,
                        .variable = counter.terms[0].variable,
                        .value = {static_cast<Level>(counts_down ? -1 : 1), counter.terms}});
    block.push_back(around_block(Kind::loop, place, std::move(body)));
    block.back().condition = {{counts_down ? Test{{}, Comparison::less, counter}
                                           : Test{counter, Comparison::less, limit}}};
}

void StatementParser::leave(Block& block, Place place) {
    if (around_.on_break != Break::allowed)
        throw CompileError(place.text, {Diag::misplaced_statement,
                                        around_.on_break == Break::outside_loop
                                            ? "'break' is not inside a loop"
                                            : "'break' cannot jump out of a 'together' block"});
    if (const Chip& chip = *script_.target.chip; chip.is_basic())
        throw CompileError(place.text,
                           {Diag::not_on_this_chip,
                            fmt::format("'break' is not supported on the {}", chip.title),
                            "it requires an LP5523 or LP5569"});
    block.push_back({Kind::leave, place});
}

std::vector<Names::Named> StatementParser::chase_steps() {
    std::vector<Names::Named> steps;
    if (in_.accept("(")) {
        do {
            // This bounds the length of the list.
            count_expansion({}, in_.peek().where);
            steps.emplace_back(values_.constant());
        } while (in_.accept(","));
        in_.expect(")");
    } else {
        const Token& first = in_.peek();
        const auto list = values_.light_list(ValueReader::ListOf::steps);
        if (&first == &in_.last() && list[0].members().size() > 1)
            log_.warning(
                first.where,
                {Diag::chase_has_one_step,
                 fmt::format("this chase has only one step, because '{}' is treated as one group",
                             first.where),
                 fmt::format("to step through its members, write 'over each {}'", first.where)});
        steps.assign(list.begin(), list.end());
    }
    if (in_.accept("back")) {
        in_.expect("and", "back and forth");
        in_.expect("forth", "back and forth");
        for (std::size_t i = steps.size() - 1; i-- > 1;)
            steps.push_back(Names::Named(steps[i]));
    }
    return steps;
}

void StatementParser::chase(Block& block, Place place) {
    const Token& name = in_.expect(Token::Kind::word, "a name, as in 'chase spot over D1..D9'");
    in_.expect("over", "chase spot over D1..D9");
    const auto steps = chase_steps();
    const Tokens body = take_braces();
    const Break outer = std::exchange(around_.on_break, Break::allowed);
    Block all;
    bool has_ended = false;
    for (const Names::Named& step : steps) {
        count_expansion(body, place.text);
        names_.open_scope();
        names_.declare(name, step);
        Block made = read_anew(body);
        names_.close_scope();
        if (has_ended)
            continue;
        has_ended = summarise(made).never_ends;
        append(all, std::move(made));
    }
    around_.on_break = outer;
    if (summarise(all).leaves)
        block.push_back(breakable(place, std::move(all)));
    else
        append(block, std::move(all));
}

void StatementParser::together(Block& block, Place place) {
    Statement made{Kind::together, place};
    const std::size_t failures = failures_;
    in_.skip_line_ends();
    in_.expect("{");
    const auto opening = in_.last().where;
    check_depth(place.text);
    names_.open_scope();
    const Break outer = around_.on_break;
    if (outer == Break::allowed)
        around_.on_break = Break::out_of_together;
    for (in_.skip_line_ends(); !in_.at_statement_end(); in_.skip_line_ends()) {
        threads_.emplace_back();
        Block body;
        statement_or_error(body);
        Block part = std::move(threads_.back().seeds);
        threads_.pop_back();
        // Seeded in a loop, a part would draw the same values in each iteration.
        if (around_.is_repeated)
            append(threads_.back().seeds, std::exchange(part, {}));
        append(part, std::move(body));
        if (!part.empty())
            made.blocks.push_back(std::move(part));
    }
    around_.on_break = outer;
    names_.close_scope();
    if (!in_.accept("}"))
        throw CompileError(opening, {Diag::syntax_error, "missing '}' for this '{'"});
    // A part that has lost a statement could seem to drive no LED.
    if (failures == failures_)
        block.push_back(std::move(made));
}

} // namespace lp55::compiler
