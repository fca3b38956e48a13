// SPDX-License-Identifier: GPL-2.0-only
#include "check/inspector.hpp"

#include "base/problem.hpp"
#include "program/flow.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace lp55 {
namespace {

unsigned value_of(const Machine& machine, Engine engine, Variable name) {
    const auto& state = machine.engine(engine);
    return name == Variable::a   ? state.a
           : name == Variable::b ? state.b
           : name == Variable::c ? machine.state().c
                                 : machine.state().d;
}

} // namespace

Inspector::Inspector(const Scenario& scenario, const Machine& machine, const Board& board,
                     Findings& findings)
    : machine_(machine), board_(board), findings_(findings) {
    for (const Engine engine : all_engines)
        knowledge_[engine].has_bounds = scenario.layout.rows[engine].has_value();
}

void Inspector::note_assumption(Address address, const char* what) {
    if (assumptions_.insert(what).second)
        findings_.add(
            Severity::note, address,
            {Diag::relies_on_assumption,
             fmt::format("this relies on an unverified assumption about the chip: {}", what)});
}

void Inspector::outputs_changed() {
    for (const Led led : all_leds)
        if (machine_.levels()[led] != 0)
            lit_ |= LedMask(led);
    for (const Engine engine : all_engines)
        records_[engine].had_output |=
            !machine_.engine(engine).mapping.empty() || machine_.engine(engine).maps_gpo;
}

void Inspector::executing(Engine engine, Address address) {
    const Instruction& instruction = machine_.instruction_at(address);
    const Op op = instruction.op;
    auto& record = records_[engine];
    record.last_active = machine_.now();
    record.had_output |= !machine_.engine(engine).mapping.empty();
    record.signalled |=
        op == Op::interrupt || instruction.interrupt || (instruction.send & trigger_pin) != 0;
    record.read_d |= reads_d(instruction);

    if (changes_level(op))
        inspect_level_change(engine, address, instruction);
    if (names_table_row(op) || steps_through_table(op))
        inspect_table(engine, address, instruction);
    if (op == Op::trigger)
        inspect_trigger(engine, address, instruction);
    inspect_variables(engine, address, instruction);

    if (op == Op::interrupt)
        note_assumption(address, "execution continues after int");
    const Chip& chip = machine_.chip();
    if (address.index() + 1 == chip.memory_words && falls_through(instruction) && !chip.is_basic())
        note_assumption(address, "the program counter wraps to 0 after the last word of memory");
}

void Inspector::inspect_level_change(Engine engine, Address address,
                                     const Instruction& instruction) {
    if (!records_[engine].first_level_change)
        records_[engine].first_level_change = address;

    for (const Engine winner : all_engines) {
        LedMask& reported = knowledge_[engine].lost;
        const LedMask lost =
            machine_.engine(engine).mapping.without(reported) & machine_.driven_by(winner);
        if (winner >= engine || lost.empty())
            continue;
        reported |= lost;
        findings_.add(
            Severity::warning, address,
            {Diag::led_conflict,
             fmt::format("engine{} and engine{} both map {}, and only engine{} controls the output",
                         winner.number(), engine.number(), board_.describe_outputs(lost),
                         winner.number()),
             "unmap the LED from one engine with mux_clr or another mux table row"});
    }

    // Sources disagree on whether a level belongs to the LED or to the engine. That matters only
    // to a ramp on an LED that does not stand where the engine's last change left it.
    auto& own_level = knowledge_[engine].own_level;
    const int level = own_level.value_or(0);
    const bool variable =
        instruction.op == Op::ramp_variable || instruction.op == Op::set_pwm_variable;
    if (instruction.op == Op::set_pwm || instruction.op == Op::set_pwm_variable) {
        own_level = static_cast<Level>(variable ? value_of(machine_, engine, instruction.x)
                                                : instruction.value);
        return;
    }
    const LedMask driven = machine_.driven_by(engine);
    for (const Led led : all_leds)
        if (driven.contains(led) && machine_.levels()[led] != level)
            note_assumption(address, "a ramp starts from each LED's own level, not from the last "
                                     "level that the engine set");
    const auto steps =
        static_cast<int>(variable ? value_of(machine_, engine, instruction.y) : instruction.value);
    own_level = static_cast<Level>(std::clamp(level + (instruction.down ? -steps : steps), 0, 255));
}

void Inspector::inspect_table(Engine engine, Address address, const Instruction& instruction) {
    auto& known = knowledge_[engine];
    const auto& state = machine_.engine(engine);
    if (instruction.op == Op::mux_ld_end) {
        known.has_bounds = true;
        if (Address(instruction.address) < state.table_start &&
            !findings_.has(address, Diag::table_ends_before_start))
            findings_.add(
                Severity::warning, address,
                {Diag::table_ends_before_start,
                 fmt::format("the mux table ends at word 0x{:02x}, before its start at 0x{:02x}",
                             instruction.address, state.table_start.index())});
    } else if (names_table_row(instruction.op)) {
        known.pointer_is_assumed = instruction.op == Op::mux_ld_start;
    } else if (state.table_pointer.index() >= machine_.chip().memory_words) {
        if (!findings_.has(address, Diag::row_out_of_range))
            findings_.add(Severity::warning, address,
                          {Diag::row_out_of_range,
                           fmt::format("engine{} advances to mux table rows that are out of range",
                                       engine.number()),
                           "set the start and end addresses of the mux table"});
    } else if (!known.has_bounds) {
        note_assumption(address,
                        "a mux table whose end address was never set continues with the next word");
    } else if (known.pointer_is_assumed) {
        note_assumption(address, "mux_ld_start also moves the mux table pointer to the start");
    }
}

void Inspector::inspect_trigger(Engine engine, Address address, const Instruction& instruction) {
    knowledge_[engine].awaited |= instruction.await;
    if ((instruction.send & trigger_of(engine)) != 0)
        note_assumption(address, "an engine receives a trigger that it sends to itself");
    if ((instruction.send & ~trigger_pin) != 0 && instruction.await != 0)
        note_assumption(address, "a trigger instruction that both sends and waits sends first");
    for (const Engine receiver : all_engines) {
        if ((instruction.send & trigger_of(receiver)) == 0 ||
            (machine_.engine(receiver).pending & knowledge_[receiver].awaited &
             trigger_of(engine)) == 0)
            continue;
        records_[engine].outran |= trigger_of(receiver);
        note_assumption(address, "a trigger that is sent twice before it is received counts once");
    }
}

void Inspector::inspect_variables(Engine engine, Address address, const Instruction& instruction) {
    const unsigned x = value_of(machine_, engine, instruction.x);
    const unsigned y = value_of(machine_, engine, instruction.y);
    const Op op = instruction.op;
    const auto& state = machine_.engine(engine);
    if (op == Op::branch_variable && state.loop_counters[state.pc] == 0 && (x == 0 || x > 63))
        note_assumption(address,
                        "the low six bits of a variable are the loop count, and 0 means forever");
    if (op == Op::ramp_variable && x % 32 == 0)
        note_assumption(address, "a ramp with step time 0 applies its whole change at once");
    if ((op == Op::jl || op == Op::jge) && (x < 128) != (y < 128))
        note_assumption(address, "comparisons are unsigned");
    if (instruction.target == Variable::c &&
        std::exchange(c_written_, machine_.now()) == machine_.now())
        note_assumption(address,
                        "engines that write rc in the same tick do so in the order 1, 2, 3");
}

} // namespace lp55
