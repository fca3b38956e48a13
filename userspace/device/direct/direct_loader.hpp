// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/current_limit.hpp"
#include "device/direct/chip_registers.hpp"
#include "device/load.hpp"
#include "program/program_set.hpp"

namespace lp55 {

/// What the user has chosen for a chip whose registers are ours.
struct DirectOptions {
    CurrentPolicy currents = {};
    std::optional<Dimming> dimming = {}; ///< By default it stays, or is linear from standby.
};

/// Device::load() for a chip whose registers are ours. The caller keeps other tools out.
LoadReport load_directly(ChipRegisters& registers, const Board& board, const ProgramSet& programs,
                         const LoadOptions& options, const DirectOptions& device_options);

} // namespace lp55
