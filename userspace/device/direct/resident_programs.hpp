// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/direct/engine_control.hpp"

namespace lp55 {

/// A program that was found in a chip.
struct ResidentProgram {
    Address start;
    std::optional<Address> row; ///< What its 9d80 maps.
    std::set<Address> words;    ///< All that it can execute or map.
    LedMask leds;               ///< All that it can drive.
};

/// The programs in a chip, worked out from its memory alone.
struct ResidentPrograms {
    Image memory;
    PerEngine<std::optional<ResidentProgram>> programs;

    std::set<Address> words_of(const Engines& engines) const;
    LedMask leds_of(const Engines& engines) const;
};

/// Reads the programs of `engines`. Memory must be open to them.
ResidentPrograms read_resident_programs(ChipRegisters& registers, const Engines& engines);

} // namespace lp55
