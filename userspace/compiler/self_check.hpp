// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/compile.hpp"
#include "compiler/syntax.hpp"

namespace lp55::compiler {

/// Plays an image on the simulator, with several values of D, and holds its light against what
/// `statements` mean. It knows nothing of how the image was made. Throws Refusal if a level is
/// wrong or missing, or a time or a fade is further off than the tolerance explains.
Accuracy check_against(const Block& statements, const Image& image, const Source& source,
                       double tolerance);

} // namespace lp55::compiler
