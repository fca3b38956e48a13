// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "board/board.hpp"
#include "program/image.hpp"

/// The pattern language; see Documentation/language.md.
namespace lp55::compiler {

struct Options {
    const Chip* chip = &lp5523;
    const Board* board = nullptr; ///< For a source that names none.
    bool stock_driver = false;    ///< Each engine's code and rows must fit its slot.
    /// How far each time may be off, as a fraction. A fade keeps within twice that of its span.
    double tolerance = 0.01;
};

/// How the compiled program's light differs from the source's meaning, on the simulator.
struct Accuracy {
    /// Between one change of light and the next.
    Duration worst_time{};
    std::size_t worst_time_line = 0;
    /// In the course of a fade. Every fade ends on its exact level.
    unsigned worst_level = 0;
    std::size_t worst_level_line = 0;
};

struct Compiled {
    Image image; ///< Each word's origin is its statement.
    Board board;
    PerEngine<LedMask> leds;
    PerEngine<std::size_t> code_words;
    std::size_t row_words = 0;
    Accuracy accuracy;
    Diagnostics warnings;

    std::size_t words_used() const;
};

/// Whether a text is in this language rather than assembly.
bool is_language(const Source& source);

/// Throws SourceError for a mistake, and for what the chip cannot do or hold.
Compiled compile(const SharedSource& source, const Options& options = {});

/// Source for lp55asm, with each line of the original above the words that it became.
std::string commented_assembly(const Image& image);

} // namespace lp55::compiler
