// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/step.hpp"

namespace lp55::compiler {

enum class Rolling {
    none,
    exact,              ///< Steps that come several times in a row become a loop.
    with_tables,        ///< So do those that differ only in their LEDs.
    short_tables_first, ///< Likewise, but short and early loops go first, even for a doubtful
                        ///< saving.
};

/// Also maps the LEDs before a loop or a branch that uses no others.
Steps roll_repeats(Steps steps, Rolling rolling);

} // namespace lp55::compiler
