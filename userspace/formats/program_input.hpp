// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "formats/formats.hpp"
#include "program/program_set.hpp"

namespace lp55 {

/// One of the files that make up what a chip is to run.
struct ProgramInput {
    Source source;
    std::optional<Engine> engine = {}; ///< Empty for a whole image.
    std::optional<std::string> leds =
        {}; ///< For the engine's LED row, as Board::parse_leds() reads.
    std::vector<std::string> names = {}; ///< As in ReadOptions.
};

struct ReadPrograms {
    ProgramSet programs;
    Diagnostics warnings = {};
    std::optional<Board> named_board = {}; ///< The first that a source names.
    bool is_compiled_image = false;        ///< It was compiled from the pattern language just now.
};

/// The chip is the first input's unless `options` names one. An input with neither an engine nor
/// start addresses is for `bare_engine`, and without that is refused. Throws SourceError.
ReadPrograms read_programs(const std::vector<ProgramInput>& inputs, ReadOptions options,
                           std::optional<Engine> bare_engine = std::nullopt);

/// Gives each program the LEDs of its input. This is a step of its own, since the board may be one
/// that an input names.
void choose_leds(ProgramSet& programs, const std::vector<ProgramInput>& inputs, const Board& board);

} // namespace lp55
