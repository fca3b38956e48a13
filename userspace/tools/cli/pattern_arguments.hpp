// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "patterns/config.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::cli {

/// The one named, or else the first in the files that `chip` can play; any, if that is null.
/// Throws Error if the files have no such section.
const mce::Section& choose_section(const mce::Config& config,
                                   const std::optional<std::string>& name, const Chip* chip);

/// A pattern that has programs, made out for `chip` unless that is null. Reports its warnings.
mce::Pattern playable_pattern(const mce::Config& config, const std::optional<std::string>& section,
                              const std::string& name, const Chip* chip);

/// From --timeout, where a bare number is seconds.
std::chrono::seconds pattern_timeout(const Arguments& arguments);

bool is_config(const Source& source);
/// If `source` is an mce.ini, throws UsageError, which says how to name one of its patterns.
void refuse_bare_config(const Source& source, const std::string& path);

} // namespace lp55::cli
