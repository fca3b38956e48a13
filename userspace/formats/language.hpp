// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/compile.hpp"

namespace lp55 {

/// Compiles within the limits of `options.board.loaded_by` if that is possible, and otherwise
/// without them, since only the caller knows what becomes of such a program. Throws SourceError.
compiler::Compiled compile_for_loader(const SharedSource& source, const compiler::Options& options);

} // namespace lp55
