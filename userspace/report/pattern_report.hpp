// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/byte_sink.hpp"
#include "check/check.hpp"
#include "mce/config.hpp"
#include "mce/simulation_budget.hpp"
#include "report/json.hpp"

/// Views of the patterns in an mce.ini.
namespace lp55::mce {

/// Returns text such as "priority 30, ScreenOn 1, no timeout", and whatever keeps MCE from using
/// it.
std::string caption(const Definition& definition);

/// A table of a section's patterns, and its combination rules.
std::string pattern_list_text(const PatternSet& set, SimulationBudget& budget);
/// Writes a pattern at a time, since a tree of them all can take hundreds of megabytes.
void write_pattern_list_json(const PatternSet& set, const Diagnostics& diagnostics,
                             ByteSink& output);

/// One pattern that is well formed, with what its programs do.
struct PatternDetails {
    /// Throws Error if there is no such pattern, and SourceError if it is malformed.
    PatternDetails(const PatternSet& set, const std::string& name);

    const Pattern& pattern;
    const Definition& definition;
    std::optional<CheckResult> checked; ///< Empty for a plain LED, which has no programs.
};

std::string pattern_text(const PatternDetails& details, std::string_view pin_remark = "");
Json pattern_json(const PatternDetails& details);

/// Returns text such as "12 patterns in 1 file: 0 errors, 2 warnings".
std::string config_report_text(const Config& config, const ConfigReport& report);
Json config_report_json(const Config& config, const ConfigReport& report);

} // namespace lp55::mce
