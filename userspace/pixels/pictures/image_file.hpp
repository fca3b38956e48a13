// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/frame.hpp"

#include <string>
#include <string_view>

namespace lp55::pixels {

inline constexpr std::size_t largest_image_file = std::size_t{16} << 20;

/// Whether these are the first bytes of a PNG or a JPEG. Eight are enough.
bool is_image(std::string_view bytes);

/// Reads a PNG or a JPEG, whatever the file is called. Values are as stored: gamma, profiles and
/// EXIF orientation are ignored. Throws Error if it is damaged, cut short or too large.
Frame read_image(const std::string& path);

} // namespace lp55::pixels
