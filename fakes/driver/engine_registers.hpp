// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "bus/i2c.hpp"
#include "isa/address.hpp"
#include "isa/engine.hpp"

#include <optional>
#include <span>

namespace lp55::fakes {

/// Bit 0 is engine 1, as in the driver.
using EngineSet = unsigned;
constexpr EngineSet set_of(Engine engine) {
    return 1U << engine.index();
}

/// Gives each engine in `engines` the two-bit `value` in a register that holds `fields`.
unsigned with_fields(unsigned fields, EngineSet engines, unsigned value);
EngineSet engines_whose_field_is(unsigned fields, unsigned value);

/// Polls ENGINE_BUSY, for 2 ms at most.
void wait_while_busy(Registers& registers, Clock& clock);

/// The patched driver's use of the registers, which skips writes that would change nothing.
class EngineRegisters {
public:
    EngineRegisters(Registers registers, Clock& clock) : registers_(registers), clock_(&clock) {}

    Registers& raw() { return registers_; }

    EngineSet in_mode(Mode mode);
    void set_mode(EngineSet engines, Mode mode);
    void enter_load(EngineSet engines);
    /// If this fails, a later call makes up for it.
    void disable(EngineSet engines);
    void set_exec(EngineSet engines, Exec exec);
    /// Has an engine in load carry out its first instruction, and leaves it in run.
    void execute_once(Engine engine);

    /// The words must lie within one page.
    void write_words(Address address, std::span<const Word> words);
    void read_words(Address address, std::span<Word> words);

    /// The engines that the next run starts. They are in load, unless a write has failed.
    EngineSet loading = 0;
    /// The engines that must be disabled as soon as the bus allows.
    EngineSet to_disable = 0;

private:
    unsigned modes();
    void write_remembering(unsigned index, unsigned value, std::optional<unsigned>& remembered);

    Registers registers_;
    Clock* clock_;
    std::optional<unsigned> modes_ = 0;
    std::optional<unsigned> page_ = 2; ///< As probe leaves it.
};

} // namespace lp55::fakes
