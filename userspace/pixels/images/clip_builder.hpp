// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/images/image_file.hpp"

namespace lp55::pixels {

/// One frame of a GIF or an APNG: a rectangle that is drawn on what the earlier ones have left.
struct Patch {
    enum class Disposal { keep, clear, restore };

    Frame picture;
    int left = 0;
    int top = 0;
    bool blends = true; ///< Otherwise it replaces what is there, alpha and all.
    Duration delay{};
    Disposal disposal = Disposal::keep; ///< What becomes of the rectangle after the delay.
};

/// Collects what a decoder finds, resizes it, and keeps it within the limits.
class ClipBuilder {
public:
    explicit ClipBuilder(const ImageOptions& options) : options_(options) {}

    bool scales() const { return options_.fits && options_.room; }

    void add_still(Frame picture);

    /// The canvas is transparent at first.
    void begin_animation(Size canvas) { canvas_ = Frame(canvas); }
    void add_patch(const Patch& patch);
    void set_plays(unsigned plays) { image_.clip.plays = plays; }

    DecodedImage finish();

private:
    void store(Frame picture, Duration length);
    /// Calls `visit` with each pixel of the canvas under the patch, and the patch's own.
    template <typename Visit>
    void for_each_pixel(const Patch& patch, const Visit& visit);

    ImageOptions options_;
    DecodedImage image_;
    Frame canvas_;
    std::size_t decoded_pixels_ = 0;
};

} // namespace lp55::pixels
