// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "check/check.hpp"
#include "mce/config.hpp"

namespace lp55::mce {

struct ConfigReport {
    std::size_t patterns = 0; ///< Definitions that were looked at, the vibrator's too.
    /// The findings are in the order of the files and their lines. An error means that MCE would
    /// lose a file, or that a pattern which it loads is malformed.
    Diagnostics findings;
};

/// Looks at every section that we can read. Few sections define all that is listed, so only
/// `in_use`, or else the first, is expected to.
ConfigReport check_config(const Config& config, const Section* in_use = nullptr);

/// Runs the program checker. The pattern must have programs.
CheckResult check_programs(const Pattern& pattern);

} // namespace lp55::mce
