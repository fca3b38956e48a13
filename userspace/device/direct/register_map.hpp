// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/chip.hpp"
#include "isa/led.hpp"

#include <optional>

namespace lp55 {

/// Where one family of chips has its registers. A plural name is the first of one for each engine,
/// LED or fader. CHIP_EN is bit 6 of register 0 on all of them.
struct RegisterMap {
    unsigned execs;
    unsigned modes;       ///< The register after `execs`.
    unsigned first_shift; ///< Of engine 1's field in those two.
    unsigned config;      ///< Clock and charge pump.
    unsigned working_config;
    unsigned pump_bits;
    unsigned pcs;
    unsigned status;
    std::size_t outputs;
    PerLed<unsigned> pwm;
    PerLed<unsigned> current;
    unsigned memory;
    /// For an LP5562: which engine each output follows.
    std::optional<unsigned> sources;

    /// What only the chips with the full instruction set have.
    struct Full {
        unsigned controls;
        unsigned fader_shift;
        unsigned faders;
        unsigned variable_d;
        unsigned variables_a;
        unsigned starts;
    };
    std::optional<Full> full;

    unsigned shift_of(Engine engine) const { return first_shift - 2 * engine.index(); }
};

const RegisterMap& register_map(const Chip& chip);

} // namespace lp55
