// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/front/board_line.hpp"
#include "compiler/front/lexer.hpp"
#include "compiler/syntax.hpp"

namespace lp55::compiler {

struct Script {
    Block statements;
    Target target;
    unsigned variable_count = 0; ///< With D.
    Diagnostics warnings = {};
};

/// Throws SourceError, with all the errors in the order of their lines.
Script parse(const Source& source, const Chip* chip, const BoardContext& context);

} // namespace lp55::compiler
