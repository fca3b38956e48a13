// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/clip.hpp"

#include <string>
#include <string_view>

namespace lp55::pixels {

inline constexpr std::size_t largest_image_file = std::size_t{16} << 20;

/// Frames are resized as they are decoded, so that a long animation takes little memory.
struct ImageOptions {
    /// Where the picture will be shown, if that is known. What lies outside is not kept.
    std::optional<Size> room = {};
    /// Scales the picture to `room` in place of cropping it.
    bool fits = false;
};

struct DecodedImage {
    Clip clip;
    Size original_size;
};

/// Tells whether these are the first bytes of an image or a video, in a supported format or not.
bool is_image(std::string_view bytes);

/// Decodes a PNG, an APNG, a GIF or a JPEG. A JPEG's EXIF orientation is applied; gamma and colour
/// profiles are ignored. Throws Error if it is in another format, damaged, truncated or too large.
DecodedImage decode_image(std::string_view bytes, const ImageOptions& options = {});

/// Decodes a file, whatever it is called, and names it in any Error.
DecodedImage read_image(const std::string& path, const ImageOptions& options = {});

} // namespace lp55::pixels
