// SPDX-License-Identifier: GPL-2.0-only
#include "compiler/front/random.hpp"

#include <algorithm>

namespace lp55::compiler {
namespace {

constexpr unsigned generator_states = 256;
/// At this size, both kinds of division take the same number of subtractions.
constexpr unsigned max_quotients = 16;

unsigned size_of(const RandomRange& range) {
    return range.high - range.low + 1U;
}

Sum plus(Slot variable, unsigned constant = 0) {
    return {static_cast<Level>(constant), {{variable}}};
}

Sum fixed_sum(unsigned constant) {
    return {static_cast<Level>(constant), {}};
}

} // namespace

RandomSequence::RandomSequence(unsigned& variable_count, Place place)
    : variable_count_(&variable_count), place_(place) {}

Statement RandomSequence::assign(Slot variable, Sum value) const {
    return {.kind = Kind::assign, .place = place_, .variable = variable, .value = std::move(value)};
}

Statement RandomSequence::while_state_below(Slot bound, Block body) const {
    Statement loop{Kind::loop, place_};
    loop.condition = {{Test{plus(state_), Comparison::less, plus(bound)}}};
    loop.blocks.push_back(std::move(body));
    return loop;
}

Statement RandomSequence::retry_until(Block attempt, const Test& is_accepted) const {
    Statement& check = attempt.emplace_back(Statement{Kind::branch, place_});
    check.condition = {{is_accepted}};
    check.blocks.resize(2);
    check.blocks[0].push_back({Kind::leave, place_});
    Statement loop{Kind::forever, place_};
    loop.blocks.push_back(std::move(attempt));
    return loop;
}

Statement RandomSequence::seed() const {
    // Each part of a `together` starts somewhere else in the sequence.
    return assign(state_, fixed_sum(static_cast<unsigned>(state_) * 151));
}

Block RandomSequence::advance() {
    // The period is full for any odd increment, as the multiplier is 5.
    constexpr Level increment = 59;
    const Slot twice = new_variable();
    const Slot four_times = new_variable();
    Block block;
    block.push_back(assign(twice, {0, {{state_}, {state_}}}));
    block.push_back(assign(four_times, {0, {{twice}, {twice}}}));
    block.push_back(assign(state_, {increment, {{state_}, {four_times}}}));
    return block;
}

// The state's low bits have short periods, so each method depends on its high bits. No loop
// compares with a constant while it holds another value, as that would take one more register.
Sum RandomSequence::draw(const RandomRange& range, RandomUse use, Block& block) {
    place_ = {range.where};
    const unsigned size = size_of(range);
    if (size <= max_quotients)
        return by_quotient(range, block);
    // A fade needs two registers of its own, so its target must follow from the state alone.
    return size <= generator_states / 2 && use != RandomUse::fade_target
               ? by_remainder(range, block)
               : by_rejection(range, block);
}

void RandomSequence::wait(const RandomRange& factor, Duration unit, Place place, Block& block) {
    place_ = {factor.where};
    if (size_of(factor) <= max_quotients && unit * factor.low <= longest_statement) {
        // Waiting as the division goes takes no register for the quotient.
        std::ranges::move(advance(), std::back_inserter(block));
        block.push_back({.kind = Kind::wait, .place = place, .time = unit * factor.low});
        return divide(factor, {.kind = Kind::wait, .place = place, .time = unit}, block);
    }
    // A wait counts its factor down, so that must be a variable which nothing else reads.
    const Sum drawn = draw(factor, RandomUse::value, block);
    const Slot copy = new_variable();
    block.push_back(assign(copy, drawn));
    block.push_back({.kind = Kind::wait_times, .place = place, .time = unit, .value = plus(copy)});
}

/// Performs a statement from 0 times to one time less than the range has values.
void RandomSequence::divide(const RandomRange& range, Statement per_subtraction, Block& block) {
    const unsigned width = generator_states / size_of(range);
    const Slot bound = new_variable();
    block.push_back(assign(bound, fixed_sum(width * (size_of(range) - 1))));
    block.push_back(
        while_state_below(bound, {assign(bound, plus(bound, -width)), std::move(per_subtraction)}));
}

Sum RandomSequence::by_quotient(const RandomRange& range, Block& block) {
    std::ranges::move(advance(), std::back_inserter(block));
    const Slot value = new_variable();
    block.push_back(assign(value, fixed_sum(range.high)));
    divide(range, assign(value, plus(value, -1U)), block);
    return plus(value);
}

Sum RandomSequence::by_remainder(const RandomRange& range, Block& block) {
    // An even divisor would keep the lowest bit, which alternates. The next odd one gives one
    // remainder too many, and that is drawn again.
    const unsigned size = size_of(range);
    const unsigned divisor = size | 1;
    Block attempt = advance();
    const Slot multiple = new_variable();
    attempt.push_back(assign(multiple, fixed_sum((generator_states - 1) / divisor * divisor)));
    attempt.push_back(while_state_below(multiple, {assign(multiple, plus(multiple, -divisor))}));
    Sum value{range.low, {{state_}, {multiple, true}}};
    if (divisor == size) {
        std::ranges::move(attempt, std::back_inserter(block));
        return value;
    }
    attempt.push_back(assign(multiple, plus(multiple, size)));
    block.push_back(
        retry_until(std::move(attempt), {plus(state_), Comparison::unequal, plus(multiple)}));
    value.constant = static_cast<Level>(range.low + size);
    return value;
}

Sum RandomSequence::by_rejection(const RandomRange& range, Block& block) {
    Block attempt = advance();
    if (size_of(range) == generator_states)
        std::ranges::move(attempt, std::back_inserter(block));
    else
        block.push_back(retry_until(std::move(attempt),
                                    {plus(state_), Comparison::less, fixed_sum(size_of(range))}));
    return plus(state_, range.low);
}

} // namespace lp55::compiler
