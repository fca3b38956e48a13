// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "program/image.hpp"

#include <string>
#include <vector>

namespace lp55 {

struct NamedAddress {
    std::string name;
    Address address;
};

struct Assembly {
    Image image;
    std::vector<NamedAddress> labels;
    std::vector<NamedAddress> segments;
    Diagnostics warnings;
};

/// Assembles either of TI's dialects. With no `chip`, the source's sections and spellings choose
/// it. `board` gives `dw` and `mux_sel` its LED names. Throws SourceError with every mistake in the
/// file.
Assembly assemble(const SharedSource& source, const Chip* chip = nullptr,
                  const Board* board = nullptr);

} // namespace lp55
