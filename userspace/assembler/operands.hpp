// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "assembler/expression.hpp"
#include "assembler/mnemonics.hpp"

#include <functional>

namespace lp55::assembler {

/// What a statement needs to know of its surroundings.
struct Context {
    const Chip& chip;
    Symbols& symbols;
    Address address;
    Address segment_start;
    std::function<void(std::string_view where, const Problem&)> warn;
};

/// Takes an instruction's operands from `operands`. Throws StatementError.
Instruction read_instruction(const Mnemonic& mnemonic, Scanner& operands, const Context& context);

/// Takes one operand of `dw`.
Word read_data_word(Scanner& operands, const Context& context);

/// Takes an expression that must be a whole number within the limits. `what` names it in errors.
int read_integer(Scanner& operands, Symbols& symbols, std::string_view what, int least, int most);

} // namespace lp55::assembler
