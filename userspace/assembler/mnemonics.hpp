// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/instruction.hpp"

#include <optional>
#include <string_view>
#include <vector>

namespace lp55::assembler {

struct Mnemonic {
    std::string_view name;
    Op op; ///< The form with no variables, where there are two.
    /// Set if only this chip's tools spell it so.
    const Chip* spelling_of = nullptr;
};

/// Finds a mnemonic in any letter case. Returns null if there is none.
const Mnemonic* find_mnemonic(std::string_view name);
std::vector<std::string_view> mnemonic_names();

/// Returns the mnemonic as the tools for `chip` spell it.
std::string_view mnemonic_of(Op op, const Chip& chip);

std::optional<Variable> find_variable(std::string_view name);
std::string_view name_of(Variable variable);

} // namespace lp55::assembler
