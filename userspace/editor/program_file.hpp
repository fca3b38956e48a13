// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"
#include "formats/formats.hpp"

#include <string>

namespace lp55::editor {

class Workspace;

/// What the page edits in place of a program's file: its text, or the disassembly of a binary.
std::string editable_text(const Source& file, const ReadOptions& options);

struct ProgramSave {
    std::string name;
    std::string text;
    /// The version_of() the file that `text` is based on. With none, any file is overwritten.
    std::optional<std::string> version;
};

/// Replaces the file in one step, and returns its new version. It keeps the file's line ends and
/// byte-order mark, and assembles the text for a binary. Throws Error.
std::string save_program(const Workspace& workspace, const ProgramSave& save,
                         const ReadOptions& options);

} // namespace lp55::editor
