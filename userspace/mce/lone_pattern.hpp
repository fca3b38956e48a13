// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/pattern.hpp"

/// Lines of an mce.ini as people paste them, without the group that they stood in.
namespace lp55::mce {

/// Returns nothing unless every line is "NAME=VALUE", or only the value, of a pattern with
/// programs.
std::vector<Entry> lone_pattern_lines(const Source& source);

/// Tells a line's section from its fields.
const Section& section_of(const Entry& line);

} // namespace lp55::mce
