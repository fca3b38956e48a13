// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "compiler/syntax.hpp"
#include "isa/engine.hpp"

#include <map>

namespace lp55::compiler {

/// Which engine has each LED and each variable, for the whole of a program. An LED never changes
/// hands, since an engine that maps it would shut the others out.
struct Roles {
    PerEngine<LedMask> leds;
    std::map<Slot, Engine> variables;
};

/// The likeliest way to do it with one engine, with two and with three, as far as there is one.
/// Throws Refusal, at the statement that asks too much, if there is none.
std::vector<Roles> assign_engines(const Block& resolved, const Chip& chip, const Board& board);

/// A change's LEDs, split into those that one instruction can serve.
std::vector<LedMask> alike(const Statement& change, LedMask among);

} // namespace lp55::compiler
