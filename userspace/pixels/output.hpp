// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "pixels/frame.hpp"

namespace lp55::pixels {

/// Where frames go: LEDs, a terminal or a file. Failures are thrown as Error.
class Output {
public:
    virtual ~Output() = default;

    virtual Size size() const = 0;
    /// Returns false for a file, which takes its frames as fast as they can be made.
    virtual bool is_live() const { return true; }
    /// For a file, returns the pixels that it has encoded so far.
    virtual std::uint64_t work() const { return 0; }
    /// Returns how often an unchanged frame must be shown again to stay on the LEDs, if at all.
    virtual std::optional<Duration> refresh_interval() const { return std::nullopt; }

    /// `frame` has size(), and is seen over_black(). It returns when the frame is on the LEDs.
    /// `time` counts from the first frame, and never goes back.
    virtual void show(const Frame& frame, Duration time) = 0;
    /// The last frame lasts until `time`, and stays on LEDs. A file is written only by this.
    virtual void finish(Duration /*time*/) {}
    /// Called in place of finish(), it turns LEDs off, leaves a terminal as it was, and abandons a
    /// file.
    virtual void darken() = 0;
};

} // namespace lp55::pixels
