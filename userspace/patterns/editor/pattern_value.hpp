// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "patterns/pattern.hpp"

namespace lp55::mce {

/// What follows the '=' of a pattern that gives the light of `programs`. It has the plain form,
/// which MCE reads, if they allow, and otherwise the extended one. Each program keeps its engine.
/// Throws Error if the section cannot hold them.
std::string pattern_value(const Section& section, const ProgramSet& programs, int priority,
                          int screen_on, std::chrono::seconds timeout);

} // namespace lp55::mce
