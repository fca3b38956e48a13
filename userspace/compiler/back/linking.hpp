// SPDX-License-Identifier: GPL-2.0-only
// Changes to finished code that concern several engines.
#pragma once

#include "compiler/back/code.hpp"
#include "isa/engine.hpp"

namespace lp55::compiler {

/// Pads the loops of each Lockstep group until their common period has the same ticks in each.
void put_in_lockstep(PerEngine<Code>& code, InstructionSet set);

/// Lets a table use the rows of an earlier one that differs only in where it starts.
void share_tables(PerEngine<Code>& code);

} // namespace lp55::compiler
