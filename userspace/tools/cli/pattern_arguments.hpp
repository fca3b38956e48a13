// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/config.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::cli {

/// The one named, or else the first in the files that `chip` can play; any, if that is null.
/// Throws Error if the files have no such section.
const mce::Section& choose_section(const mce::Config& config,
                                   const std::optional<std::string>& name, const Chip* chip);

/// A pattern that has programs, made out for `chip` unless that is null. Reports its warnings.
mce::Pattern playable_pattern(const mce::Config& config, const std::optional<std::string>& section,
                              const std::string& name, const Chip* chip);

/// Reads --timeout, where a bare number is seconds.
std::chrono::seconds pattern_timeout(const Arguments& arguments);

/// If `source` is an mce.ini, throws UsageError, which says how to name one of its patterns.
void refuse_bare_config(const Source& source, const std::string& path);

/// Takes the pattern called `name`, or the only one, from lone_pattern_lines(). It reports the
/// warnings.
mce::Pattern lone_pattern(const std::vector<mce::Entry>& lines,
                          const std::optional<std::string>& section,
                          const std::optional<std::string>& name, const Chip* chip);

} // namespace lp55::cli
