// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/direct/chip_registers.hpp"
#include "device/load.hpp"
#include "program/program_set.hpp"

namespace lp55 {

/// Device::load() for a chip whose registers are ours. The caller keeps other tools out.
LoadReport load_directly(ChipRegisters& registers, const Board& board, const ProgramSet& programs,
                         const LoadOptions& options);

/// What each output gets when we start a chip: `wanted`, or else safe_current, but never more than
/// its limit.
PerLed<Current> starting_currents(const Board& board, std::optional<Current> wanted = {},
                                  std::optional<Current> users_limit = {});

} // namespace lp55
