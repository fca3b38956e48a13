// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace lp55::editor {

/// The files that the page may name: the one on the command line, and those under one directory.
class Workspace {
public:
    /// `given` is empty if the command line names no file. The file need not exist, but Error is
    /// thrown if it exists and cannot be read.
    Workspace(const std::filesystem::path& directory, std::string given);

    const std::filesystem::path& directory() const { return directory_; }
    const std::string& given() const { return given_; }

    /// Returns the absolute path of a file. Throws Error if that is outside the workspace, even by
    /// way of a symbolic link.
    std::string path_of(const std::string& name) const;
    /// Returns nothing if there is no such file.
    std::optional<std::string> read(const std::string& name) const;

    /// Text that the page calls `name`. The compiler would open the device tree that its `board`
    /// line names, so SourceError is thrown if that is outside the workspace, unless the given file
    /// named it from the start.
    Source source(const std::string& name, std::string text) const;

private:
    bool contains(const std::filesystem::path& path) const;

    std::filesystem::path directory_;
    std::string given_;
    std::vector<std::filesystem::path> given_boards_;
};

/// Whether a source in the pattern language has a `board` line.
bool names_board(const Source& source);

/// A short name for a file's contents, which is the same in every run. Empty for no file.
std::string version_of(const std::optional<std::string>& bytes);

/// Throws Error with ESTALE unless the file called `name` still has the contents of `version`.
void check_unchanged(const std::string& name, const std::optional<std::string>& bytes,
                     const std::string& version);

} // namespace lp55::editor
