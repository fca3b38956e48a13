// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/output.hpp"

#include <functional>
#include <memory>

namespace lp55::pixels {

/// Something to play: a picture for each moment.
class Show {
public:
    virtual ~Show() = default;

    /// Draws all of `frame` as it is at `time`, which never goes back.
    virtual void render(Duration time, Frame& frame) = 0;
    /// When the picture may next differ from the last that was rendered; at once, if it is moving
    /// all the time. Empty if only input can change it.
    virtual std::optional<Duration> next_change() const = 0;
    /// How long it will go on changing without input, as far as that is known.
    virtual Duration moves_until() const { return {}; }
    /// The samples worked out so far, for all frames.
    virtual std::uint64_t work() const { return 0; }

    /// What to listen to, or -1 once there is nothing more to come.
    virtual int input_fd() const { return -1; }
    /// Called when input_fd() is readable.
    virtual void take_input() {}
};

struct PlayOptions {
    Duration frame_time = std::chrono::milliseconds(20);
    /// How long to play. By default, it plays until the show comes to rest and has no more input.
    std::optional<Duration> length = {};
    /// Where there is no length and no live output, it ends by then.
    Duration longest_recording = Duration::max();
    /// Waits that long (or for ever), or until that descriptor is readable, and tells if it is.
    /// It throws to interrupt.
    std::function<bool(std::optional<Duration>, int fd)> wait;
};

/// Plays in real time if any output is live, and otherwise as fast as it can. A slow output loses
/// frames rather than falls behind. A show that comes to rest stays on the LEDs; after
/// options.length, or any exception, they are dark. It throws Error, early on, for a recording
/// that would take minutes to make.
void play(Show& show, Size size, const std::vector<Output*>& outputs, Clock& clock,
          const PlayOptions& options);

} // namespace lp55::pixels
