// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/player.hpp"

namespace lp55::pixels {

/// Whether frames that come faster than the frame rate are dropped, or their source is held back.
enum class FrameDropping {
    never,
    always,
    /// They are dropped if the source is live: if it spreads its frames out over time, rather than
    /// writing all that it can at once.
    if_live,
};

struct RawOptions {
    Duration frame_time;
    FrameDropping dropping = FrameDropping::if_live;
    /// Called once, when a source that was found to be live has lost many frames.
    std::function<void()> report_dropping = [] {};
};

/// Plays frames of three bytes a pixel, top row first, as ffmpeg's rgb24 has them. Each is shown
/// for the frame time, or longer if the next is late. Input that ends within a frame is an Error.
std::unique_ptr<Show> raw_show(int fd, Size size, Clock& clock, RawOptions options);

} // namespace lp55::pixels
