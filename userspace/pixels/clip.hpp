// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "pixels/frame.hpp"

namespace lp55::pixels {

/// A still picture, or the frames of an animated one and their timing.
class Clip {
public:
    Clip() = default;
    explicit Clip(Frame still) { add(std::move(still), {}); }

    /// How often an animation is played. 0 is for ever.
    unsigned plays = 1;

    /// All frames have one size, and in an animation each lasts longer than zero.
    void add(Frame frame, Duration length);

    const std::vector<Frame>& frames() const { return frames_; }
    Size size() const { return frames_.empty() ? Size() : frames_.front().size(); }
    /// The last frame stays when the animation is over. There must be a frame.
    const Frame& frame_at(Duration time) const;
    /// Returns when the frame that is shown at `time` ends, unless the clip is at rest by then.
    std::optional<Duration> next_change(Duration time) const;
    /// Returns Duration::max() if it is endless, and zero for a still picture.
    Duration length() const;

private:
    std::size_t index_at(Duration time) const;

    std::vector<Frame> frames_;
    std::vector<Duration> ends_; ///< Of each frame, in the first play.
};

} // namespace lp55::pixels
