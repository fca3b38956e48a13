// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/fake_chip.hpp"

#include <algorithm>

namespace lp55::fakes {

bool FakeChip::write(std::span<const std::uint8_t> message) {
    if (message.empty())
        return true;
    index_ = message[0];
    index_used_ = false;
    bool acknowledged = true;
    for (std::size_t i = 1; i < message.size() && acknowledged; ++i)
        acknowledged = write_register(take_index(), message[i]);
    outputs_changed();
    return acknowledged;
}

void FakeChip::read(std::span<std::uint8_t> message) {
    for (auto& byte : message)
        byte = read_register(take_index());
}

unsigned FakeChip::take_index() {
    if (index_used_)
        index_ = next_index(index_);
    index_used_ = true;
    return index_;
}

void FakeChip::advance(Time duration) {
    const bool had_clock = engines_have_clock();
    now_ += duration;
    const Ticks ticks = std::chrono::floor<Ticks>(now_) - machine_.now();
    if (had_clock)
        run_engines(ticks);
    else
        machine_.idle_for(ticks);
    time_passed();
}

void FakeChip::start_recording() {
    recording_ = true;
    recording_start_ = machine_.now();
    trace_ = Trace(light());
    peak_currents_ = {};
    note_currents(light());
    executions_.assign(machine_.chip().memory_words, 0);
    pulses_sent_ = 0;
}

void FakeChip::corrupt_bit(Address address, unsigned bit) {
    overwritten_.emplace_back(address, static_cast<Word>(1U << bit));
}

void FakeChip::flip_bit(Address address, unsigned bit) {
    machine_.store(address, static_cast<Word>(machine_.word_at(address) ^ 1U << bit));
}

void FakeChip::reset_engines() {
    const Ticks elapsed = machine_.now();
    machine_ = Machine(machine_.chip());
    machine_.idle_for(elapsed);
}

void FakeChip::store(Address address, Word word) {
    for (const auto& [spoiled_address, bits] : overwritten_)
        if (spoiled_address == address)
            word ^= bits;
    machine_.store(address, word);
}

void FakeChip::violate(Rule rule, unsigned index) {
    violations_.push_back({rule, index, machine_.now()});
}

void FakeChip::executing(Engine /*engine*/, Address address) {
    if (address.index() < executions_.size())
        ++executions_[address.index()];
}

void FakeChip::outputs_changed() {
    if (!recording_)
        return;
    const Levels levels = light();
    note_currents(levels);
    if (!machine_.frozen())
        trace_.record(recorded_time(), levels);
}

void FakeChip::note_currents(const Levels& levels) {
    for (const Led led : all_leds)
        if (levels[led] != 0)
            peak_currents_[led] = std::max(peak_currents_[led], current(led));
}

} // namespace lp55::fakes
