// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/formats.hpp"

namespace lp55::cli {

/// Tells the user what a format has no place for.
void note_losses(const Image& image, const Format& format);

} // namespace lp55::cli
