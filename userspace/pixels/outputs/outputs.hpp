// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/output.hpp"

#include <memory>
#include <string>

namespace lp55::pixels {

/// Draws frames as text on `fd`, which it does not own: half blocks in 24-bit colour, or shades.
/// With `redraws` it draws in place, and wraps or cuts what the terminal cannot hold. Without, it
/// is not live, and finish() prints the whole of the last frame.
std::unique_ptr<Output> terminal_output(int fd, Size size, bool colour, bool redraws);

/// A .png of the last frame, or a looping .gif; any other name is a UsageError. An old file is
/// replaced only by finish().
///
/// Each LED is a square of `scale` pixels, which from 4 on includes a dark gap. A scale of 0 makes
/// the longer side about 500 pixels. The result must be within Frame's limits.
///
/// A GIF leaves out frames so that none lasts under 20 ms. A frame's colours are exact if there are
/// at most 256, of which the gap is one.
std::unique_ptr<Output> file_output(const std::string& path, Size size, int scale);

} // namespace lp55::pixels
