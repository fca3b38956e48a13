// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/regions.hpp"
#include "isa/chip.hpp"

namespace lp55::compiler {

/// Which engine has each LED and each variable, for the whole of a program.
struct Binding {
    PerEngine<LedMask> leds;
    std::map<Slot, Engine> variables;
    bool operator==(const Binding&) const = default;
};

enum class Conditionals {
    on_one_engine, ///< One engine has all the LEDs in an `if` or a `while`.
    followed,      ///< Other engines follow its decision.
};

/// The likeliest ways with one engine, with two and with three, as far as there are any. Throws
/// CompileError, at the statement that asks too much, if there is none.
std::vector<Binding> find_bindings(const Regions& regions, const Chip& chip,
                                   Conditionals conditionals);

/// Gives each segment and region its engines.
void bind(Regions& regions, const Binding& binding);

} // namespace lp55::compiler
