// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/instruction.hpp"

#include <optional>

namespace lp55::assembler {

using Seconds = std::chrono::duration<double>;

struct StepTime {
    std::uint8_t count;
    bool prescale;
};

/// Rounds the time of one step as TI's tools do. Empty if it is too long.
std::optional<StepTime> round_step_time(Seconds step, InstructionSet set);

Ticks longest_step(InstructionSet set);

/// Times in source are in seconds, but in milliseconds for the basic chips.
constexpr Seconds time_unit(InstructionSet set) {
    return Seconds(set == InstructionSet::basic ? 1e-3 : 1);
}

} // namespace lp55::assembler
