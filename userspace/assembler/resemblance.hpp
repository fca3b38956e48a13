// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"

namespace lp55 {

/// How much of a text could be assembler source. Blank lines and comments are not counted.
struct Resemblance {
    std::size_t lines = 0;
    std::size_t statements = 0;   ///< Lines with a label, a constant or an instruction.
    std::size_t instructions = 0; ///< Directives count too.

    bool is_poor() const { return 2 * statements < lines; }
    bool is_assembly() const { return instructions > 0 && !is_poor(); }
};

Resemblance resemblance_to_assembly(const Source& source);

} // namespace lp55
