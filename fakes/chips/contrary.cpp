// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/contrary.hpp"

#include "isa/lp5523_registers.hpp"

namespace lp55::fakes {

namespace reg = lp5523_reg;

std::optional<Rule> ContraryLp5523::broken_since(std::size_t count) const {
    return violations().size() > count ? std::optional(violations().back().rule) : std::nullopt;
}

std::uint8_t ContraryLp5523::read_register(unsigned index) {
    const std::size_t count = violations().size();
    const MachineState before = machine().state();
    const std::uint8_t value = Lp5523::read_register(index);
    MachineState after = machine().state();
    Accessed access{{engines(), before, after, memo_}, index, value, page_, broken_since(count)};
    if (deviation_.read != nullptr)
        deviation_.read(access);
    engines().set_state(after);
    return access.value;
}

bool ContraryLp5523::write_register(unsigned index, std::uint8_t value) {
    const std::size_t count = violations().size();
    const MachineState before = machine().state();
    const bool acknowledged = Lp5523::write_register(index, value);
    if (index == reg::reset)
        memo_ = 0;
    page_ = Lp5523::read_register(reg::page);
    MachineState after = machine().state();
    Accessed access{
        {engines(), before, after, memo_}, index, value, page_, broken_since(count), acknowledged};
    if (deviation_.written != nullptr)
        deviation_.written(access);
    engines().set_state(after);
    return access.acknowledged;
}

unsigned ContraryLp5523::next_index(unsigned index) {
    const bool is_pwm = index >= reg::pwms && index < reg::pwms + Led::count;
    return is_pwm && deviation_.bursts_over_pwm ? index + 1 : Lp5523::next_index(index);
}

void ContraryLp5523::run_engines(Ticks duration) {
    for (Ticks done{}; done < duration; ++done) {
        const MachineState before = machine().state();
        begun_.clear();
        Lp5523::run_engines(Ticks{1});
        if (deviation_.executed == nullptr)
            continue;
        MachineState after = machine().state();
        for (const auto& [which, address] : begun_) {
            Executed step{{engines(), before, after, memo_},
                          which,
                          before.engines[which],
                          after.engines[which],
                          machine().word_at(address),
                          machine().instruction_at(address)};
            deviation_.executed(step);
        }
        engines().set_state(after);
    }
}

void ContraryLp5523::executing(Engine engine, Address address) {
    Lp5523::executing(engine, address);
    begun_.emplace_back(engine, address);
}

} // namespace lp55::fakes
