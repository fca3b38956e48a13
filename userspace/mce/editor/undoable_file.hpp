// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/key_file.hpp"

#include <optional>

namespace lp55::mce {

/// The bytes of a key file, with edits that leave a comment from which they can be undone.
/// Documentation/mce.md has the comments' form, which must stay readable.
/// Names and values are taken as checked. Where a key comes twice, the last is meant.
class UndoableFile {
public:
    /// How the line of a key came to be as it is.
    enum class History { unknown, added, replaced, added_by_mceledpattern };

    /// No `bytes` is a file that does not exist. Throws Error for UTF-16.
    UndoableFile(std::string name, const std::optional<std::string>& bytes);

    /// Returns nothing if the file should not exist.
    std::optional<std::string> bytes() const;
    /// Any edit replaces it.
    const KeyFile& parsed() const { return parsed_; }

    History history(std::string_view group, std::string_view key) const;
    void define(std::string_view group, std::string_view key, std::string_view value);
    /// Undoes the last definition, whose history must be known.
    void undefine(std::string_view group, std::string_view key);

    /// Writes a list that the file does not have, for enlist() to extend.
    void inherit(std::string_view group, std::string_view key, std::string_view value);
    void enlist(std::string_view group, std::string_view key, std::string_view name);
    bool was_enlisted(std::string_view group, std::string_view key, std::string_view name) const;
    /// Takes a name off the list. It also drops an inherited list that is as it was.
    void unlist(std::string_view group, std::string_view key, std::string_view name);

private:
    struct Line {
        std::string text;
        std::string end;
    };

    std::string joined() const;
    void parse();
    void insert(std::size_t index, std::string text);
    void erase(std::size_t index);
    void append_to(std::string_view group, std::string comment, std::string line);
    void drop_if_empty(std::string_view group);
    std::optional<std::size_t> index_of(std::string_view group, std::string_view key) const;
    template <typename Predicate>
    std::optional<std::size_t> comment_above(std::size_t index, Predicate is_wanted) const;
    std::optional<std::size_t> exact_comment_above(std::size_t index, std::string_view text) const;
    std::optional<std::size_t> last_note(std::size_t index, std::string_view key) const;

    std::string name_;
    std::string head_; ///< A byte-order mark.
    std::string tail_; ///< A final Ctrl-Z.
    std::string newline_ = "\n";
    bool has_final_newline_ = true;
    std::vector<Line> lines_;
    KeyFile parsed_;
};

} // namespace lp55::mce
