// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "board/board_tree.hpp"
#include "program/image.hpp"

/// The pattern language; see Documentation/language.md.
namespace lp55::compiler {

inline constexpr double default_tolerance = 0.01;

struct Options {
    const Chip* chip = nullptr; ///< By default that of the source's board, or else the LP5523.
    BoardContext board = {};
    bool stock_driver = false; ///< Each engine's code and rows must fit its slot.
    /// How far each time may be off, as a fraction. A fade keeps within twice that of its span.
    double tolerance = default_tolerance;
    /// An engine may map one set of several LEDs, and single LEDs, but it steps through no table.
    /// That leaves the mux table where the stock driver puts it, which MCE relies on.
    bool keeps_mux_table = false;
};

/// How the compiled program's light differs from the source's meaning, on the simulator.
struct Accuracy {
    /// Between one change of light and the next.
    Duration worst_time{};
    std::size_t worst_time_line = 0;
    /// The worst error in the course of a fade. Every fade ends on its exact level.
    unsigned worst_level = 0;
    std::size_t worst_level_line = 0;
};

struct Compiled {
    Image image;                      ///< Each word's origin is its statement.
    Board board;                      ///< By engine, on an LP5521 or LP5562.
    std::optional<Board> named_board; ///< That of the source's `board` line.
    PerEngine<LedMask> leds;
    PerEngine<std::size_t> code_words;
    std::size_t row_words = 0;
    Accuracy accuracy;
    Diagnostics warnings;
    Diagnostics notes; ///< On how it was made, for whoever asks about the compiled program itself.

    std::size_t words_used() const;
};

/// Whether a text is in this language rather than assembly.
bool is_language(const Source& source);

/// Throws SourceError for a mistake, and for what the chip cannot do or hold.
Compiled compile(const SharedSource& source, const Options& given = {});

/// Source for lp55asm, with each line of the original above the words that it became.
std::string commented_assembly(const Image& image);

} // namespace lp55::compiler
