// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/pattern.hpp"

namespace lp55::mce {

/// What follows the '=' of a pattern that gives the light of `programs`. It has the plain form,
/// which MCE reads, if they allow, and otherwise the extended one, as when they move an engine's
/// mux table. Each program keeps its engine. Throws Error if the section cannot hold them.
std::string pattern_value(const Section& section, const ProgramSet& programs, int priority,
                          int screen_on, std::chrono::seconds timeout);

/// What a pattern has beside its programs.
struct PatternFields {
    std::string name = "PatternNew";
    int priority = 30;
    int screen_on = 1;
    std::chrono::seconds timeout{};
};

/// A whole "NAME=VALUE" line for the phone that has the image's chip. A warning is added if MCE
/// itself cannot play it.
std::string pattern_line(const Image& image, const PatternFields& fields, Diagnostics& warnings);

} // namespace lp55::mce
