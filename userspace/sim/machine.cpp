// SPDX-License-Identifier: GPL-2.0-only
// The host's side of a machine, and the passing of time. execute.cpp has the instructions.
#include "sim/machine.hpp"

#include <algorithm>
#include <utility>

namespace lp55 {
namespace {

bool is_working(const EngineState& state) {
    return state.mode == Mode::run && state.busy;
}

bool is_out_of_time(const EngineState& state) {
    return is_working(state) && state.activity.remaining == Ticks::zero();
}

void abandon_instruction(EngineState& state) {
    state.busy = false;
    state.activity = {};
}

/// Linux depends on the table registers surviving this.
void clear_engine(EngineState& state) {
    abandon_instruction(state);
    state.pc = 0;
    state.a = 0;
    state.b = 0;
    state.pending = 0;
    state.mapping = {};
    state.maps_gpo = false;
    state.loop_counters = {};
}

} // namespace

Machine::Machine(const Chip& chip) : chip_(&chip), memory_(chip.memory_words) {
    if (chip.is_basic())
        for (const Engine which : all_engines)
            set_start(which, chip.stock_start(which));
}

Word Machine::word_at(Address address) const {
    return address.index() < memory_.size() ? memory_[address.index()].word : Word{0};
}

const Instruction& Machine::instruction_at(Address address) const {
    static constexpr Instruction rst;
    return address.index() < memory_.size() ? memory_[address.index()].instruction : rst;
}

void Machine::store(Address address, Word word) {
    memory_.at(address.index()) = {word, decode(word, chip_->instruction_set())};
}

void Machine::set_mode(Engine which, Mode mode) {
    auto& state = state_.engines[which];
    if (std::exchange(state.mode, mode) == mode)
        return;
    if (mode == Mode::halt)
        abandon_instruction(state);
    else if (mode != Mode::run)
        clear_engine(state);

    // A basic engine has its own output, which is dark while the engine is disabled.
    if (chip_->is_basic()) {
        const Led own = Led::from_index(which.index());
        state.mapping = LedMask(own);
        if (mode == Mode::disabled)
            state_.levels[own] = 0;
    }
}

void Machine::set_exec(Engine which, Exec exec) {
    state_.engines[which].exec = exec;
}

void Machine::set_start(Engine which, Address start) {
    state_.engines[which].start = start;
}

void Machine::set_pc(Engine which, std::uint8_t pc) {
    abandon_instruction(state_.engines[which]);
    state_.engines[which].pc = pc;
}

void Machine::set_table(Engine which, Address row) {
    auto& state = state_.engines[which];
    state.table_start = state.table_end = state.table_pointer = row;
}

void Machine::clear_interrupts() {
    for (const Engine which : all_engines)
        state_.engines[which].interrupt = false;
}

void Machine::pulse_trigger_pin() {
    for (const Engine which : all_engines)
        state_.engines[which].pending |= trigger_pin;
    finish_instructions();
}

bool Machine::frozen() const {
    return std::any_of(state_.engines.begin(), state_.engines.end(),
                       [](const EngineState& state) { return state.mode == Mode::load; });
}

LedMask Machine::mapped() const {
    return engine(engine1).mapping | engine(engine2).mapping | engine(engine3).mapping;
}

LedMask Machine::driven_by(Engine which) const {
    LedMask mask = engine(which).mapping;
    for (const Engine other : all_engines)
        if (other < which)
            mask = mask.without(engine(other).mapping);
    return mask;
}

void Machine::run_for(Ticks duration, Observer& observer) {
    const Ticks end = now_ + duration;
    while (now_ < end)
        step(end - now_, observer);
}

void Machine::step(Ticks limit, Observer& observer) {
    if (frozen()) {
        now_ += limit;
        return;
    }
    begin_steps(observer);
    pass(time_to_next_step(limit));
    finish_instructions();
}

bool Machine::at_rest() const {
    const auto can_move = [](const EngineState& state) {
        return state.mode == Mode::run &&
               (state.busy ? state.missing_triggers() == 0 : state.exec != Exec::hold);
    };
    return frozen() || std::none_of(state_.engines.begin(), state_.engines.end(), can_move);
}

void Machine::begin_steps(Observer& observer) {
    for (const Engine which : all_engines) {
        auto& state = state_.engines[which];
        auto& activity = state.activity;
        if (is_out_of_time(state) && activity.steps_left > 0) {
            --activity.steps_left;
            activity.remaining = activity.step;
            move_levels(which, activity.down ? -1 : 1);
        } else if (state.mode == Mode::run && !state.busy && state.exec != Exec::hold) {
            begin(which, observer);
        }
    }
    if (std::exchange(outputs_changed_, false))
        observer.outputs_changed();
}

Ticks Machine::time_to_next_step(Ticks limit) const {
    for (const auto& state : state_.engines)
        if (is_working(state) && !is_out_of_time(state))
            limit = std::min(limit, state.activity.remaining);
    return limit;
}

void Machine::pass(Ticks duration) {
    now_ += duration;
    for (const Engine which : all_engines)
        if (auto& state = state_.engines[which]; is_working(state) && !is_out_of_time(state))
            state.activity.remaining -= duration;
}

void Machine::finish_instructions() {
    // All triggers arrive before any is taken, so the order of the engines does not matter.
    for (const Engine sender : all_engines) {
        auto& state = state_.engines[sender];
        if (state.activity.send == 0 || !is_out_of_time(state))
            continue;
        const Triggers receivers = std::exchange(state.activity.send, 0);
        for (const Engine receiver : all_engines)
            if ((receivers & trigger_of(receiver)) != 0)
                state_.engines[receiver].pending |= trigger_of(sender);
    }
    for (const Engine which : all_engines) {
        auto& state = state_.engines[which];
        const Triggers awaited = state.activity.await;
        if (is_out_of_time(state) && state.activity.steps_left == 0 &&
            (state.pending & awaited) == awaited)
            finish(state);
    }
}

void Machine::finish(EngineState& state) {
    const Activity& activity = state.activity;
    state.pending &= static_cast<Triggers>(~activity.await);
    state.interrupt |= activity.interrupts;
    if (state.exec != Exec::once || activity.ends)
        state.pc = activity.next_pc;
    if (state.exec != Exec::run || activity.ends)
        state.exec = Exec::hold;
    abandon_instruction(state);
}

} // namespace lp55
