// SPDX-License-Identifier: GPL-2.0-only
#include "sim/run.hpp"

#include <algorithm>

namespace lp55 {
namespace {

const Pulses no_pulses;

} // namespace

Run::Run(const Scenario& scenario, const std::vector<Engine>& engines, bool hears_pulses)
    : machine_(*scenario.layout.image.chip), pulses_(hears_pulses ? &scenario.pulses : &no_pulses) {
    const Image& image = scenario.layout.image;
    for (Address address; address.index() < image.words.size(); ++address)
        machine_.store(address, image.at(address));
    machine_.set_variable_d(scenario.variable_d);
    for (const Engine engine : engines) {
        machine_.set_start(engine, image.starts[engine].value());
        machine_.set_table(engine, scenario.layout.table(engine).value_or(Address()));
        machine_.set_mode(engine, Mode::run);
        machine_.set_exec(engine, Exec::run);
    }
    deliver_pulses();
}

Ticks Run::next_pulse() const {
    Ticks next = pulses_done_ < pulses_->times.size() ? pulses_->times[pulses_done_] : Ticks::max();
    if (const auto every = pulses_->every)
        next = std::min(next, now() - now() % *every + *every);
    return next;
}

bool Run::pin_is_awaited() const {
    return std::ranges::any_of(machine_.state().engines, [](const EngineState& engine) {
        return (engine.missing_triggers() & trigger_pin) != 0;
    });
}

void Run::deliver_pulses() {
    bool pulse = pulses_->whenever_awaited && pin_is_awaited();
    pulse |= pulses_->every && now() > Ticks::zero() && now() % *pulses_->every == Ticks::zero();
    for (; pulses_done_ < pulses_->times.size() && pulses_->times[pulses_done_] <= now();
         ++pulses_done_)
        pulse = true;
    if (pulse)
        machine_.pulse_trigger_pin();
}

void Run::step(Observer& observer, Ticks end) {
    if (!pulses_->any()) {
        machine_.step(end - now(), observer);
        return;
    }
    machine_.step(std::min(end, next_pulse()) - now(), observer);
    deliver_pulses();
}

void Run::run_until(Ticks end, Observer& observer) {
    while (now() < end)
        step(observer, end);
}

void Run::skip(Ticks duration) {
    machine_.idle_for(duration);
}

bool Run::at_rest() const {
    return machine_.at_rest() && (next_pulse() == Ticks::max() || !pin_is_awaited());
}

bool Run::has_state_of(const Run& other) const {
    if (machine_.state() != other.machine_.state())
        return false;
    const bool in_phase =
        !pulses_->every || (now() - other.now()) % *pulses_->every == Ticks::zero();
    return now() == other.now() ||
           (in_phase && std::min(pulses_done_, other.pulses_done_) == pulses_->times.size());
}

} // namespace lp55
