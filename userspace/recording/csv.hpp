// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"
#include "recording/recording.hpp"

namespace lp55::recording {

/// Whether a file is named as CSV, or begins with a recording's header.
bool is_csv(const Source& source);

/// Reads a time in milliseconds and some levels from each row. The result has one track, which
/// does not repeat. Throws SourceError.
Recording read_csv(const Source& source);

} // namespace lp55::recording
