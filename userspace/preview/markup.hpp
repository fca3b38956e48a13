// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/source.hpp"
#include "base/strings.hpp"

namespace lp55::preview {

/// A user's text, in any encoding, as the content of an element of SVG or HTML.
inline std::string as_markup(std::string_view text) {
    std::string safe;
    for (const char c : printable(Source("", std::string(text)).text()))
        safe += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
    return safe;
}

} // namespace lp55::preview
