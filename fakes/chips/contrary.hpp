// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/chips/lp5523.hpp"

#include <string_view>

namespace lp55::fakes {

/// The model has just acted. A deviation changes `after` into what its own chip would have done.
struct Change {
    Machine& machine;
    const MachineState& before;
    MachineState& after;
    /// A deviation can keep its state here. It is 0 after a reset.
    unsigned& memo;
};

/// The first tick of an instruction has passed.
struct Executed : Change {
    Engine which;
    const EngineState& was;
    EngineState& engine;
    Word word;
    Instruction instruction;
};

/// A register has been read or written.
struct Accessed : Change {
    unsigned index;
    std::uint8_t value;
    unsigned page;
    std::optional<Rule> broken;
    bool acknowledged = true;
};

/// Another choice for one of the model's assumptions.
struct Deviation {
    std::string_view name; ///< Of the experiment that must notice it.
    void (*executed)(Executed&) = nullptr;
    void (*written)(Accessed&) = nullptr;
    void (*read)(Accessed&) = nullptr;
    bool bursts_over_pwm = false;
};

std::vector<Deviation> deviations();

/// An LP5523 on which one of the model's assumptions is wrong. It corrects the model after the
/// fact, tick by tick, so the model itself knows of no choices.
class ContraryLp5523 final : public Lp5523 {
public:
    explicit ContraryLp5523(const Deviation& deviation) : deviation_(deviation) {}

private:
    std::uint8_t read_register(unsigned index) override;
    bool write_register(unsigned index, std::uint8_t value) override;
    unsigned next_index(unsigned index) override;
    void run_engines(Ticks duration) override;
    void executing(Engine engine, Address address) override;

    std::optional<Rule> broken_since(std::size_t count) const;

    Deviation deviation_;
    std::vector<std::pair<Engine, Address>> begun_; ///< In the present tick.
    unsigned page_ = 0;
    unsigned memo_ = 0;
};

} // namespace lp55::fakes
