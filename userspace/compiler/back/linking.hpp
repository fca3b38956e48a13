// SPDX-License-Identifier: GPL-2.0-only
// Changes to finished code that concern several engines.
#pragma once

#include "compiler/back/code.hpp"
#include "compiler/middle/team.hpp"

namespace lp55::compiler {

/// Pads the endless loops of a team until their ticks are exactly in the ratio of their `periods`.
void put_in_lockstep(PerEngine<Code>& code, Team team, const PerEngine<Duration>& periods,
                     InstructionSet set);

/// Lets a table use the rows of an earlier one that differs only in where it starts.
void share_tables(PerEngine<Code>& code);

} // namespace lp55::compiler
