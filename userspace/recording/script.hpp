// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "recording/timeline.hpp"

namespace lp55::recording {

/// Writes timelines that play side by side in the pattern language. What comes several times in a
/// row becomes a `repeat`, or a `chase` if only the LED differs.
std::string write_script(const std::vector<Timeline>& parts);

} // namespace lp55::recording
