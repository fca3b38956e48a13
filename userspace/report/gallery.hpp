// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/byte_sink.hpp"
#include "isa/ticks.hpp"
#include "mce/config.hpp"

namespace lp55::mce {

enum class GalleryFormat { text, html, svg };

struct GalleryOptions {
    GalleryFormat format = GalleryFormat::text;
    const Section* section = nullptr; ///< By default all.
    std::optional<Ticks> length = {}; ///< Of each preview. By default it suits the pattern.
    bool in_colour = false;           ///< For text.
};

/// Draws every pattern, and returns a warning if there were too many to simulate. Throws Error,
/// before it writes anything, if the gallery would be too large.
Diagnostics write_gallery(const Config& config, const GalleryOptions& options, ByteSink& output);

} // namespace lp55::mce
