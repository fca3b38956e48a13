// SPDX-License-Identifier: GPL-2.0-only
// What each instruction does when it begins.
#include "sim/machine.hpp"

#include <algorithm>
#include <bit>

namespace lp55 {
namespace {

constexpr Word gpo_row_bit = 0x8000;
constexpr unsigned gpo_selector = 16;
constexpr std::uint8_t loop_for_ever = 0xff;
constexpr int full_range = 255;

std::uint8_t wrap(unsigned value) {
    return static_cast<std::uint8_t>(value);
}

Level saturate(int level) {
    return static_cast<Level>(std::clamp(level, 0, full_range));
}

/// A count of N jumps N times and then falls through; 0 jumps for ever.
bool take_branch(std::uint8_t& counter, unsigned count) {
    if (counter == 0)
        counter = count == 0 ? loop_for_ever : wrap(count + 1);
    return counter == loop_for_ever || --counter > 0;
}

bool compare(Op op, unsigned x, unsigned y) {
    return op == Op::jne ? x != y : op == Op::jl ? x < y : op == Op::jge ? x >= y : x == y;
}

} // namespace

void Machine::begin(Engine which, Observer& observer) {
    auto& state = state_.engines[which];
    const Address address = state.start + state.pc;
    observer.executing(which, address);
    state.busy = true;
    state.activity = {.remaining = Ticks{1}};
    execute(which, instruction_at(address), observer);
}

void Machine::execute(Engine which, const Instruction& instruction, Observer& observer) {
    auto& state = state_.engines[which];
    const std::uint8_t x = variable(which, instruction.x);
    const std::uint8_t y = variable(which, instruction.y);
    std::uint8_t& target = variable(which, instruction.target);
    std::size_t next_pc = state.pc + 1U;

    const auto set_levels = [&](Level level) {
        move_levels(which, -full_range);
        move_levels(which, level);
    };

    switch (instruction.op) {
    case Op::rst:
        next_pc = 0;
        break;
    case Op::ramp:
    case Op::wait:
        begin_ramp(which, instruction, instruction.step_time, instruction.value);
        break;
    case Op::ramp_variable:
        begin_ramp(which, instruction, x & 0x1fU, y);
        break;
    case Op::set_pwm:
        set_levels(instruction.value);
        break;
    case Op::set_pwm_variable:
        set_levels(x);
        break;
    case Op::branch:
        if (instruction.value == 0 || take_branch(state.loop_counters[state.pc], instruction.value))
            next_pc = instruction.address;
        break;
    case Op::branch_variable:
        if (take_branch(state.loop_counters[state.pc], x & 0x3fU))
            next_pc = instruction.address;
        break;
    case Op::jne:
    case Op::jl:
    case Op::jge:
    case Op::je:
        if (compare(instruction.op, x, y))
            next_pc += instruction.address;
        break;
    case Op::ld:
        target = instruction.value;
        break;
    case Op::add:
        target += instruction.value;
        break;
    case Op::sub:
        target -= instruction.value;
        break;
    case Op::add_variables:
        target = wrap(unsigned{x} + y);
        break;
    case Op::sub_variables:
        target = wrap(unsigned{x} - y);
        break;
    case Op::end:
        if (instruction.reset) {
            set_levels(0);
            if (!chip_->is_basic())
                execute_mux(state, {.op = Op::mux_clr});
            observer.fader_reset(which);
        }
        next_pc = 0;
        state.activity.ends = true;
        state.activity.interrupts = instruction.interrupt;
        break;
    case Op::interrupt:
        state.activity.interrupts = true;
        break;
    case Op::trigger:
        begin_trigger(state, instruction, observer);
        break;
    case Op::invalid:
        break;
    default:
        execute_mux(state, instruction);
    }

    state.activity.next_pc = following_pc(state, next_pc);
}

std::uint8_t Machine::following_pc(const EngineState& state, std::size_t pc) const {
    if (chip_->is_basic())
        return static_cast<std::uint8_t>(pc % chip_->slot_words);
    return (state.start + pc).index() < memory_.size() ? static_cast<std::uint8_t>(pc) : 0;
}

void Machine::begin_trigger(EngineState& state, const Instruction& instruction,
                            Observer& observer) {
    const Triggers parties = triggers_of(*chip_);
    state.activity.send = instruction.send & parties;
    state.activity.await = instruction.await & parties;
    if ((state.activity.send & trigger_pin) != 0)
        observer.trigger_pin_pulsed();
    if (chip_->family == Family::lp5569 && instruction.send == 0 && instruction.await == 0)
        state.pending = 0;
}

void Machine::begin_ramp(Engine which, const Instruction& instruction, unsigned step_time,
                         std::uint8_t steps) {
    const int direction = instruction.down ? -1 : 1;
    if (step_time == 0) {
        move_levels(which, direction * steps);
        return;
    }
    auto& activity = state_.engines[which].activity;
    activity.remaining = step_duration(step_time, instruction.prescale);
    if (steps == 0)
        return;
    activity.step = activity.remaining;
    activity.steps_left = wrap(steps - 1U);
    activity.down = instruction.down;
    move_levels(which, direction);
}

void Machine::execute_mux(EngineState& state, const Instruction& instruction) {
    const Address address(instruction.address);
    Address& pointer = state.table_pointer;
    const Op op = instruction.op;

    if (op == Op::mux_map_start || op == Op::mux_ld_start)
        pointer = state.table_start = address;
    else if (op == Op::mux_ld_end)
        state.table_end = address;
    else if (op == Op::mux_map_addr || op == Op::mux_ld_addr)
        pointer = address;
    else if (op == Op::mux_map_next || op == Op::mux_ld_next)
        pointer =
            pointer == state.table_end ? state.table_start : Address((pointer.index() + 1) % 128);
    else if (op == Op::mux_map_prev || op == Op::mux_ld_prev)
        pointer =
            pointer == state.table_start ? state.table_end : Address((pointer.index() + 127) % 128);

    Word row = 0;
    if (op == Op::mux_map_start || op == Op::mux_map_addr || op == Op::mux_map_next ||
        op == Op::mux_map_prev)
        row = word_at(pointer);
    else if (op == Op::mux_sel && instruction.value <= Led::count)
        row = LedMask(Led::from_number(instruction.value)).bits();
    else if (op == Op::mux_sel && instruction.value == gpo_selector)
        row = gpo_row_bit;
    else if (op != Op::mux_sel && op != Op::mux_clr)
        return;

    state.mapping = LedMask::from_bits(row);
    state.maps_gpo = chip_->has_gpo && (row & gpo_row_bit) != 0;
    outputs_changed_ = true;
}

std::uint8_t& Machine::variable(Engine which, Variable name) {
    auto& state = state_.engines[which];
    return name == Variable::a   ? state.a
           : name == Variable::b ? state.b
           : name == Variable::c ? state_.c
                                 : state_.d;
}

/// Each LED moves from wherever it stands.
void Machine::move_levels(Engine which, int change) {
    for (unsigned driven = driven_by(which).bits(); driven != 0; driven &= driven - 1) {
        Level& level =
            state_.levels[Led::from_index(static_cast<unsigned>(std::countr_zero(driven)))];
        level = saturate(level + change);
    }
    if (engine(which).maps_gpo)
        state_.gpo = saturate(state_.gpo + change);
    outputs_changed_ = true;
}

} // namespace lp55
