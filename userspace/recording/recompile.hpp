// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/compile.hpp"
#include "recording/recording.hpp"

namespace lp55::recording {

struct Recompiled {
    std::string source; ///< In the pattern language.
    /// The source's program, which has been compared with the recording on the simulator. It is
    /// empty if there is none that fits the chip and passes, and `diagnostics` then has an error.
    std::optional<compiler::Compiled> compiled;
    Diagnostics diagnostics;
};

/// Writes a recording in the pattern language in several ways, compiles each with
/// compile_for_loader(), and keeps the smallest that plays it within the tolerance. Throws
/// SourceError if it cannot even be written.
Recompiled recompile(Recording recording, const compiler::Options& options);

} // namespace lp55::recording
