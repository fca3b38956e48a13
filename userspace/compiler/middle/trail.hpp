// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "compiler/middle/timeline.hpp"

namespace lp55::compiler {

struct Trail {
    Timeline timeline;
    bool sets_twice = false;
};

/// Finds a head that moves over the LEDs with dimmer levels behind it, and gives every move the
/// same sets, tail first, so that one short table serves them all. Where the head turns round, an
/// LED is then set twice in one move. Returns nothing if the timeline is no such trail.
std::optional<Trail> as_trail(Timeline timeline);

} // namespace lp55::compiler
