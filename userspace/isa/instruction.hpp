// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/address.hpp"
#include "isa/chip.hpp"
#include "isa/engine.hpp"
#include "isa/ticks.hpp"

namespace lp55 {

enum class Op : std::uint8_t {
    rst,
    ramp,
    wait,
    set_pwm,
    ramp_variable,
    set_pwm_variable,
    branch,
    branch_variable,
    jne,
    jl,
    jge,
    je,
    ld,
    add,
    sub,
    add_variables,
    sub_variables,
    mux_map_start,
    mux_ld_start,
    mux_ld_end,
    mux_map_addr,
    mux_ld_addr,
    mux_map_next,
    mux_ld_next,
    mux_map_prev,
    mux_ld_prev,
    mux_sel,
    mux_clr,
    end,
    interrupt,
    trigger,
    invalid, ///< The datasheet gives the word no meaning.
};

enum class Variable : std::uint8_t { a, b, c, d };

/// A set of the parties to a trigger, laid out as in the instruction.
using Triggers = std::uint8_t;
inline constexpr Triggers trigger_pin = 1 << 5;
inline constexpr Triggers all_triggers = trigger_pin | 0b111;
constexpr Triggers trigger_of(Engine engine) {
    return static_cast<Triggers>(1U << engine.index());
}

/// The parties that a chip has. Other bits of a trigger instruction are ignored.
constexpr Triggers triggers_of(const Chip& chip) {
    return chip.has_trigger_pin() ? all_triggers : all_triggers ^ trigger_pin;
}

/// A decoded word. Fields that the operation does not have are zero.
struct Instruction {
    Op op = Op::rst;
    /// A level, a number of steps, a loop count, an immediate, or the LED of mux_sel.
    std::uint8_t value = 0;
    /// A table's address, a branch's offset from the engine's start, or the words a jump skips.
    std::uint8_t address = 0;
    std::uint8_t step_time = 0;
    bool prescale = false;
    bool down = false;
    Variable target = Variable::a;
    Variable x = Variable::a;
    Variable y = Variable::a;
    bool interrupt = false;
    bool reset = false;
    Triggers send = 0;
    Triggers await = 0;

    constexpr bool operator==(const Instruction&) const = default;
};

Instruction decode(Word word, InstructionSet set = InstructionSet::full);

/// Throws std::invalid_argument if no word decodes to `instruction`; nothing is ever wrapped.
Word encode(const Instruction& instruction, InstructionSet set = InstructionSet::full);

constexpr Ticks step_duration(unsigned step_time, bool prescale) {
    return (prescale ? long_step : Ticks{1}) * step_time;
}

/// Returns the duration of a ramp or a wait. Anything else takes one tick, unless it waits for a
/// trigger.
constexpr Ticks duration_of(const Instruction& instruction) {
    const Ticks step = step_duration(instruction.step_time, instruction.prescale);
    return step == Ticks::zero() ? Ticks{1}
                                 : step * (instruction.value > 0 ? instruction.value : 1);
}

constexpr bool is_branch(Op op) {
    return op == Op::branch || op == Op::branch_variable;
}
constexpr bool is_jump(Op op) {
    return op >= Op::jne && op <= Op::je;
}
/// Whether `address` is an absolute address in a mux table.
constexpr bool names_table_row(Op op) {
    return op >= Op::mux_map_start && op <= Op::mux_ld_addr;
}
constexpr bool steps_through_table(Op op) {
    return op >= Op::mux_map_next && op <= Op::mux_ld_prev;
}
constexpr bool is_mux(Op op) {
    return op >= Op::mux_map_start && op <= Op::mux_clr;
}
constexpr bool changes_level(Op op) {
    return op == Op::ramp || op == Op::ramp_variable || op == Op::set_pwm ||
           op == Op::set_pwm_variable;
}
/// Whether the next word can come next.
constexpr bool falls_through(const Instruction& instruction) {
    const bool loops_for_ever = instruction.op == Op::branch && instruction.value == 0;
    return instruction.op != Op::rst && instruction.op != Op::end && !loops_for_ever;
}

} // namespace lp55
