// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "program/program_set.hpp"

namespace lp55 {

/// Programs as they stand in a chip's memory, ready to run.
struct Layout {
    Image image;
    /// The LED row that an engine's table is pointed at before it starts.
    PerEngine<std::optional<Address>> rows;
    std::size_t words_used = 0;
};

/// Gives separate programs the stock addresses if they fit there, and otherwise packs them, with
/// their final jumps and LED rows. An image stays as it is. Throws Error if they do not fit.
Layout lay_out(const ProgramSet& programs);

} // namespace lp55
