// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/back/code.hpp"
#include "compiler/compile.hpp"

namespace lp55::compiler {

/// One word of an engine's code, with what is needed to finish it.
struct Line {
    const IrNode* node;
    Instruction instruction;
    std::optional<std::size_t> jump = {}; ///< The line that it may go to.
    std::size_t row = 0;                  ///< Among the piece's rows.
};

/// Gives the variables of one engine registers. C is shared, so it is used only if `c_is_free`,
/// which it then no longer is. Throws CompileError.
void assign_registers(std::vector<Line>& lines, bool& c_is_free);

/// Fills in the image and the counts of words, however many there are. Rows are shared between
/// engines unless each must have its own. Instructions are encoded only if all can be.
Compiled emit(const PerEngine<Code>& code, const SharedSource& source, const Options& options);

/// Returns nothing if the program fits; and otherwise what is too long, and by how much.
std::string excess(const Compiled& compiled, const Options& options);

} // namespace lp55::compiler
