// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/bus/i2c_target.hpp"
#include "fakes/chips/violation.hpp"
#include "isa/current.hpp"
#include "isa/dimming.hpp"
#include "sim/machine.hpp"
#include "sim/trace.hpp"

#include <chrono>
#include <span>
#include <vector>

namespace lp55::fakes {

/// An LP55xx as the bus sees it: registers around a Machine, and a record of the light it gave.
class FakeChip : public I2cTarget, protected Observer {
public:
    explicit FakeChip(const Chip& chip) : machine_(chip) {}

    /// A message is a register's index, then data.
    bool write(std::span<const std::uint8_t> message) override;
    void read(std::span<std::uint8_t> message) override;

    Time now() const { return now_; }
    void advance(Time duration) override;

    const Machine& machine() const { return machine_; }
    void pulse_trigger_pin() { machine_.pulse_trigger_pin(); }
    std::size_t trigger_pulses_sent() const { return pulses_sent_; }

    /// What each output is driven to, after faders and switches, and before the dimming curve.
    virtual Levels light() const = 0;
    /// What flows while the output's PWM is on.
    virtual Current current(Led led) const = 0;
    virtual Dimming dimming(Led led) const = 0;
    /// Returns the duty cycle, from 0 to 1, after the dimming curve.
    virtual double duty(Led led) const { return duty_cycle(light()[led], dimming(led)); }
    double mean_milliamps(Led led) const { return duty(led) * current(led).milliamps(); }

    /// Forgets what has been recorded, and makes this moment time zero.
    void start_recording();
    Ticks recorded_time() const { return machine_.now() - recording_start_; }
    const Trace& trace() const { return trace_; }
    /// The highest current at which each output has been lit, however briefly.
    const PerLed<Current>& peak_currents() const { return peak_currents_; }
    /// How often each word has been executed.
    const std::vector<std::size_t>& executions() const { return executions_; }
    const std::vector<Violation>& violations() const { return violations_; }
    void forget_violations() { violations_.clear(); }

    /// From now on this bit of program memory comes out inverted whenever it is written.
    void corrupt_bit(Address address, unsigned bit);
    /// Inverts a bit of what is stored now.
    void flip_bit(Address address, unsigned bit);
    void mend_memory() { overwritten_.clear(); }

protected:
    virtual std::uint8_t read_register(unsigned index) = 0;
    virtual bool write_register(unsigned index, std::uint8_t value) = 0;
    /// Where the next byte goes.
    virtual unsigned next_index(unsigned index) = 0;
    virtual bool engines_have_clock() const = 0;
    virtual void run_engines(Ticks duration) { machine_.run_for(duration, *this); }
    virtual void time_passed() {}

    Machine& engines() { return machine_; }
    void reset_engines();
    void store(Address address, Word word);
    void violate(Rule rule, unsigned index);

    void executing(Engine engine, Address address) override;
    void outputs_changed() override;
    void trigger_pin_pulsed() override { ++pulses_sent_; }

private:
    unsigned take_index();
    void note_currents(const Levels& levels);

    Machine machine_;
    Time now_{};
    unsigned index_ = 0;
    bool index_used_ = false;
    std::vector<std::pair<Address, Word>> overwritten_;

    bool recording_ = false;
    Ticks recording_start_{};
    Trace trace_;
    PerLed<Current> peak_currents_;
    std::vector<std::size_t> executions_;
    std::vector<Violation> violations_;
    std::size_t pulses_sent_ = 0;
};

} // namespace lp55::fakes
