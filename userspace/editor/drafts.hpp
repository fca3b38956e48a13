// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace lp55::editor {

class Workspace;

/// Unsaved work, kept on disk so that it outlives the page and the server. A document is
/// "file/NAME", "example/NAME" or "new/BOARD", and its draft is whatever text the page sends.
class Drafts {
public:
    /// `workspace` must outlive this.
    Drafts(std::filesystem::path directory, const Workspace& workspace)
        : directory_(std::move(directory)), workspace_(workspace) {}

    /// lp55kit/drafts under $XDG_STATE_HOME, or else under ~/.local/state.
    static std::filesystem::path default_directory();

    std::optional<std::string> find(const std::string& document) const;
    /// An empty `draft` deletes it.
    void keep(const std::string& document, const std::string& draft) const;
    /// The documents of this workspace that have a draft.
    std::vector<std::string> documents() const;

private:
    std::filesystem::path file_of(const std::string& document) const;

    std::filesystem::path directory_;
    const Workspace& workspace_;
};

} // namespace lp55::editor
