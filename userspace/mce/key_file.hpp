// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"
#include "program/image.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace lp55::mce {

/// One line of the form Key=value. The views are into the source's text.
struct Entry {
    SharedSource source;
    std::size_t line = 0;
    std::string_view key;
    std::string_view value;  ///< With its escapes, and any blanks at its end.
    bool is_wrapped = false; ///< The next line has no '=', and may be the rest of this one.

    Location location() const { return locate(*source, key); }
};

/// One [Name] line and the entries after it. A name may come again in the same file.
struct Group {
    std::string_view name;
    std::size_t line = 0;
    std::vector<Entry> entries;
};

/// A file in GLib's key-file syntax. All that is sound is read, even where GLib would give up.
struct KeyFile {
    explicit KeyFile(Source text);

    SharedSource source;
    std::vector<Group> groups;
    /// Each of these makes GLib, and so MCE, reject the whole file.
    Diagnostics syntax_errors;
    Diagnostics encoding_errors; ///< They mean nothing to us.

    /// The last definition, which is the one that counts. Null if there is none.
    const Entry* find(std::string_view group, std::string_view key) const;
};

struct Item {
    std::string text;     ///< With its escapes undone.
    std::string_view raw; ///< A view into the value.
};

/// Splits a value at its semicolons as GLib does: nothing after the last one is no item, but a
/// blank is. Throws SourceError for an unknown escape.
std::vector<Item> split_list(const Entry& entry);

} // namespace lp55::mce
