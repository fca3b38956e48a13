// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "assembler/assembler.hpp"
#include "board/board.hpp"

#include <span>
#include <string>

namespace lp55 {

/// What was read from a program's file. Only source has labels, segments and warnings.
using ProgramFile = Assembly;

/// A way of storing programs. To add one, write its three functions and give it a row in
/// formats.cpp.
struct Format {
    std::string_view name;
    std::string_view extensions; ///< Separated by blanks.
    /// Asked in the order of formats(), and the first yes counts.
    bool (*recognises)(const Source& source);
    /// `chip` is null if the user has named none. Throws SourceError.
    ProgramFile (*read)(const SharedSource& source, const Chip* chip);
    std::string (*write)(const ProgramFile& file);
};

std::span<const Format> formats();

/// Throws UsageError, which lists the formats.
const Format& find_format(std::string_view name);
/// Null if the name's extension means nothing.
const Format* format_for_path(std::string_view path);

struct ReadOptions {
    const Chip* chip = nullptr;     ///< By default what the file implies, or else the LP5523.
    const Format* format = nullptr; ///< By default told from the content.
    std::string starts;             ///< As --starts has them, in place of the file's own.
    const Board* board = nullptr;   ///< Names the LEDs, for the pattern language.
};

/// Throws SourceError.
ProgramFile read_program(Source source, const ReadOptions& options = {});

} // namespace lp55
