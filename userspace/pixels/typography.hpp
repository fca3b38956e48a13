// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <string_view>

namespace lp55::pixels {

/// The first of the curled quotes that wikis and word processors put for plain ones, as a view into
/// `utf8`; or nothing.
inline std::string_view find_typographic_quote(std::string_view utf8) {
    std::string_view first;
    // The last two are Windows-1252's, read as Latin-1.
    for (const std::string_view quote : {"“", "”", "„", "‘", "’", "\xc2\x93", "\xc2\x94"})
        if (const auto at = utf8.find(quote); at != std::string_view::npos) {
            first = utf8.substr(at, quote.size());
            utf8 = utf8.substr(0, at);
        }
    return first;
}

} // namespace lp55::pixels
