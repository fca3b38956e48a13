// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/frame.hpp"

/// Two ways to put a picture into a frame of another size. Both draw all of the frame.
namespace lp55::pixels {

/// Puts the picture's lower left corner in the frame's, and leaves out what does not fit.
void crop(const Frame& picture, Frame& frame);

/// Scales the picture to the largest size that fits, keeps its aspect ratio, and centres it. Each
/// pixel gives the average power of the area that it covers.
void fit(const Frame& picture, Frame& frame);

} // namespace lp55::pixels
