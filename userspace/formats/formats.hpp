// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "assembler/assembler.hpp"
#include "board/board_tree.hpp"

#include <span>
#include <string>

namespace lp55 {

/// What was read from a program's file. Only source has labels and segments.
struct ProgramFile : Assembly {
    std::optional<Board> board = {}; ///< The one that a source in the pattern language names.
    bool is_compiled = false;        ///< It is in the pattern language.
};

struct ReadOptions;

/// A way of storing programs. To add one, write its three functions and give it a row in
/// formats.cpp.
struct Format {
    std::string_view name;
    std::string_view extensions; ///< Separated by blanks.
    /// Asked in the order of formats(), and the first yes counts.
    bool (*recognises)(const Source& source);
    /// Throws SourceError.
    Assembly (*read)(const SharedSource& source, const ReadOptions& options);
    std::string (*write)(const Assembly& file);
};

std::span<const Format> formats();

/// Throws UsageError, which lists the formats.
const Format& find_format(std::string_view name);
/// Returns null if the name's extension means nothing.
const Format* format_for_path(std::string_view path);

struct ReadOptions {
    const Chip* chip = nullptr;           ///< By default what the file implies, or else the LP5523.
    const Format* format = nullptr;       ///< By default told from the content.
    std::string starts = {};              ///< For parse_starts(), in place of the file's own.
    BoardContext board = {};              ///< Names the LEDs, for source in either language.
    std::optional<double> tolerance = {}; ///< For the pattern language.
    /// The array or string to take from another language's source, or one for each engine.
    std::vector<std::string> names = {};
};

/// Throws SourceError.
ProgramFile read_program(Source source, const ReadOptions& options = {});

} // namespace lp55
