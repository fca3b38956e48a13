// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/compile.hpp"
#include "compiler/syntax.hpp"

namespace lp55::compiler {

/// Where a program may depart from its source.
struct Allowance {
    double tolerance;
    std::vector<Place> paced = {}; ///< Fades that need not keep to a curve.
    bool sets_twice = false;       ///< An LED may show another level for a few milliseconds.
};

/// Plays an image on the simulator, with several values of D, and holds its light against what
/// `statements` mean. It knows nothing of how the image was made. Throws CompileError if a level is
/// wrong or missing, or a time or a fade is further off than the tolerance explains.
Accuracy check_against(const Block& statements, const Image& image, const Source& source,
                       const Allowance& allowance);

} // namespace lp55::compiler
