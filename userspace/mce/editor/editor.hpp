// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/config.hpp"
#include "mce/editor/undoable_file.hpp"

#include <functional>

namespace lp55::mce {

/// Adds patterns to one file of a configuration, and takes them out again. It does no I/O, and is
/// to be thrown away after an Error.
class Editor {
public:
    /// The files that apply before and after this one, in their order.
    explicit Editor(UndoableFile file, Config earlier = {}, Config later = {});

    /// The one that is named, or else the first that the files have. Throws Error if they lack it.
    const Section& section(const std::optional<std::string>& name = std::nullopt) const;

    // Each returns a sentence that says what it did.
    std::string add(const Section& section, const std::string& name, const std::string& value);
    std::string remove(const Section& section, const std::string& name);
    std::string add_vibra(const std::string& name, const std::string& value);
    std::string remove_vibra(const std::string& name);

    const UndoableFile& file() const { return file_; }
    /// This file among the others of its configuration.
    Config whole() const;
    const Diagnostics& warnings() const { return warnings_; }
    /// Returns nothing if the file should not exist.
    std::optional<std::string> bytes() const { return file_.bytes(); }

private:
    struct Place {
        std::string_view group;
        std::string_view list_group;
        std::string_view list_key;
        std::vector<std::string_view> sharers; ///< All the groups that the list is for.
    };

    const std::string& path() const { return file_.parsed().source->name(); }
    Config up_to_here() const;
    Place led_place(const Section& section) const;
    Place vibra_place() const;
    void check_syntax();
    std::string put(const Place& place, const std::string& name, const std::string& value);
    std::string take(const Place& place, const std::string& name);
    void warn_if_hidden(const Place& place, const std::string& name);

    UndoableFile file_;
    Config earlier_;
    Config later_;
    Diagnostics warnings_;
};

/// Reads the files that apply before and after `path`, whose own contents are `bytes`.
Editor open_editor(const std::string& path, const std::optional<std::string>& bytes);

/// Runs `edit` on an mce.ini or one of its overlays, under a lock, and writes the result in one
/// step. An overlay need not exist. If `edit` throws, the file is as it was. It may be run twice.
void edit_file(const std::string& path, const std::function<void(Editor&)>& edit);

} // namespace lp55::mce
