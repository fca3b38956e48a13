// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/chip.hpp"
#include "isa/instruction.hpp"
#include "isa/led.hpp"

#include <array>
#include <vector>

namespace lp55 {

/// Hears what a machine does. The machine's now() is the time of each event.
class Observer {
public:
    virtual ~Observer() = default;

    /// The engine is about to begin the instruction at `address`.
    virtual void executing(Engine /*engine*/, Address /*address*/) {}
    /// Levels or mappings may have changed in the tick that is beginning.
    virtual void outputs_changed() {}
    /// An `end` with the reset bit, which also zeroes the engine's master fader.
    virtual void fader_reset(Engine /*engine*/) {}
    virtual void trigger_pin_pulsed() {}
};

/// The instruction that an engine is in the middle of.
struct Activity {
    Ticks remaining{}; ///< Of the present step.
    Ticks step{};
    std::uint8_t steps_left = 0; ///< After the present one.
    bool down = false;
    std::uint8_t next_pc = 0;
    Triggers send = 0;
    Triggers await = 0;
    bool interrupts = false;
    bool ends = false;

    bool operator==(const Activity&) const = default;
};

struct EngineState {
    Mode mode = Mode::disabled;
    Exec exec = Exec::hold;
    Address start;
    std::uint8_t pc = 0; ///< Counts from `start`.
    bool busy = false;
    Activity activity;

    std::uint8_t a = 0;
    std::uint8_t b = 0;
    Triggers pending = 0;
    bool interrupt = false;

    Address table_start;
    Address table_end;
    Address table_pointer;
    LedMask mapping;
    bool maps_gpo = false;

    /// The counter of the branch at each PC is 0 until it is reached, then the number of jumps left
    /// plus one.
    std::array<std::uint8_t, 256> loop_counters{};

    /// The triggers that the engine stands and waits for.
    Triggers missing_triggers() const {
        return activity.remaining == Ticks::zero()
                   ? activity.await & static_cast<Triggers>(~pending)
                   : 0;
    }

    bool operator==(const EngineState&) const = default;
};

/// Everything but memory that decides what a machine does next. It holds no absolute time, so a
/// state that comes twice proves a cycle.
struct MachineState {
    Levels levels;
    Level gpo = 0;
    std::uint8_t c = 0;
    std::uint8_t d = 0;
    PerEngine<EngineState> engines;

    bool operator==(const MachineState&) const = default;
};

/// A chip's three engines and their memory, in virtual time. Documentation/model.md lists where
/// it has to guess.
///
/// An instruction changes levels, variables and mappings in the tick in which it begins. The
/// program counter, triggers and interrupts follow when it ends.
class Machine {
public:
    explicit Machine(const Chip& chip);

    const Chip& chip() const { return *chip_; }
    Ticks now() const { return now_; }
    const MachineState& state() const { return state_; }
    const EngineState& engine(Engine which) const { return state_.engines[which]; }
    const Levels& levels() const { return state_.levels; }

    /// Beyond the memory there are zeros.
    Word word_at(Address address) const;
    const Instruction& instruction_at(Address address) const;
    void store(Address address, Word word);

    void set_mode(Engine which, Mode mode);
    void set_exec(Engine which, Exec exec);
    void set_start(Engine which, Address start);
    void set_pc(Engine which, std::uint8_t pc);
    /// Gives an engine a table of one row, as Linux does for engineN_leds.
    void set_table(Engine which, Address row);
    void set_level(Led led, Level level) { state_.levels[led] = level; }
    void set_variable_d(std::uint8_t value) { state_.d = value; }
    /// Replaces the state, for a fake that departs from the model.
    void set_state(const MachineState& state) { state_ = state; }
    void clear_interrupts();
    void pulse_trigger_pin();

    /// Returns true while any engine is in load, which holds all three.
    bool frozen() const;
    /// The LEDs that any engine maps.
    LedMask mapped() const;
    /// The LEDs that an engine maps and no engine of a lower number does.
    LedMask driven_by(Engine which) const;

    void run_for(Ticks duration, Observer& observer);
    /// Runs until an engine next has something to do, but no longer than `limit`.
    void step(Ticks limit, Observer& observer);
    /// Returns true if nothing more will happen unless the host or the TRIG pin does something.
    bool at_rest() const;
    /// Lets time pass with the engines' clock stopped.
    void idle_for(Ticks duration) { now_ += duration; }

private:
    struct Cell {
        Word word = 0;
        Instruction instruction;
    };

    void begin_steps(Observer& observer);
    Ticks time_to_next_step(Ticks limit) const;
    void pass(Ticks duration);
    void finish_instructions();
    void finish(EngineState& state);

    void begin(Engine which, Observer& observer);
    void execute(Engine which, const Instruction& instruction, Observer& observer);
    void begin_ramp(Engine which, const Instruction& instruction, unsigned step_time,
                    std::uint8_t steps);
    void begin_trigger(EngineState& state, const Instruction& instruction, Observer& observer);
    void execute_mux(EngineState& state, const Instruction& instruction);
    std::uint8_t following_pc(const EngineState& state, std::size_t pc) const;
    std::uint8_t& variable(Engine which, Variable name);
    void move_levels(Engine which, int change);

    const Chip* chip_;
    std::vector<Cell> memory_;
    MachineState state_;
    Ticks now_{};
    bool outputs_changed_ = false;
};

} // namespace lp55
