// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/player.hpp"

/// The simple things to play.
namespace lp55::pixels {

/// With its lower left corner in the frame's.
std::unique_ptr<Show> still_show(Frame picture);

struct Point {
    int x;
    int y;
};

/// Lights the points one after another, for `each`: in red, green and blue by turns, so that the
/// order of the colours can be checked too. It ends dark.
std::unique_ptr<Show> wiring_show(std::vector<Point> points, Duration each);

/// Frames of three bytes a pixel, top row first, as ffmpeg's rgb24 has them. Each is shown for
/// `frame_time`, or longer if the next is late. Input that ends within a frame is an Error.
std::unique_ptr<Show> raw_show(int fd, Size size, Duration frame_time);

} // namespace lp55::pixels
