// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/code/literal.hpp"

namespace lp55::format::code {

/// Tells a program from a table of other data. `chip` is null if it is not known.
bool looks_like_program(const Literal& literal, const Chip* chip);

/// Returns the short lists that hold the start addresses of `program`, one of `all`. More than one
/// means that the file does not tell which counts.
std::vector<const Literal*> find_start_lists(const Literal& program,
                                             const std::vector<Literal>& all, const Chip* chip);

/// Throws SourceError.
Starts read_starts(const Literal& list, const Source& source);

} // namespace lp55::format::code
