// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/direct/chip_registers.hpp"
#include "device/status.hpp"

#include <set>

namespace lp55 {

using Engines = std::set<Engine>;

/// On an LP5521 or LP5562, the value that means halt hands an output to its PWM register.
inline constexpr Mode direct_mode = Mode::halt;

/// The engines' modes and execution states, changed only in ways that the datasheets allow.
///
/// No file says what a chip holds, so the chip must: a disabled engine has a program if its
/// execution state is "run", and none if that is "hold".
class EngineControl {
public:
    /// Reads the chip. It is good for as long as no other tool can reach that.
    explicit EngineControl(ChipRegisters& registers);

    bool is_enabled() const { return enabled_; }
    /// Returns the dimming curve of an LP5521 or LP5562.
    Dimming dimming() const;
    Mode mode(Engine engine) const { return modes_[engine]; }
    Exec exec(Engine engine) const { return execs_[engine]; }
    EngineActivity activity(Engine engine) const;
    Engines engines_in(std::initializer_list<EngineActivity> activities) const;
    Engines active() const { return engines_in({EngineActivity::running, EngineActivity::held}); }

    /// Makes the chip ready to give light, and tells whether it was in standby. Only then are its
    /// currents set.
    bool start_up(const PerLed<Current>& currents, std::optional<Dimming> dimming = {});

    /// Disables the engines if need be, puts them in load, and waits until memory can be used.
    void enter_load(const Engines& engines);
    /// Takes effect at the next commit().
    void set(Engine engine, Mode mode, Exec exec);
    /// Sends all changes in one transfer, so that engines start in the same tick.
    void commit();

private:
    void read_state();
    std::vector<std::uint8_t> read_state_registers();
    void confirm(std::vector<std::uint8_t>& state);
    void set_dimming(std::optional<Dimming> wanted);
    void write_modes();
    unsigned packed_execs() const;
    unsigned packed_modes() const;

    ChipRegisters& registers_;
    const RegisterMap& map_;
    bool enabled_ = false;
    unsigned beside_execs_ = 0; ///< The other bits of that register.
    PerEngine<Mode> modes_;
    PerEngine<Exec> execs_;
};

} // namespace lp55
