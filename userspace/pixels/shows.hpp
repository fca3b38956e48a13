// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/clip.hpp"
#include "pixels/player.hpp"

/// The simple things to play.
namespace lp55::pixels {

/// Shows a picture with its lower left corner in the frame's.
std::unique_ptr<Show> clip_show(Clip clip);

/// Renders a show at `size`, and scales each of its frames as fit() does.
std::unique_ptr<Show> fitted_show(std::shared_ptr<Show> show, Size size);

/// Lights the points one after another, for `each`: in red, green and blue by turns, so that the
/// order of the colours can be checked too. It ends dark.
std::unique_ptr<Show> wiring_show(std::vector<Point> points, Duration each);

} // namespace lp55::pixels
