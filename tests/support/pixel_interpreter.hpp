// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/scenes/scene.hpp"

#include <string>

namespace lp55::test {

/// Draws a scene as it stands, pulling each pixel through the tree by itself. Only the content of
/// the leaves is the views' own work.
void draw_pixel_by_pixel(const pixels::Scene& scene, pixels::Frame& frame);

/// Five layers, all in motion, on a square of this side.
std::string busy_scene(int side);

} // namespace lp55::test
