// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <string>
#include <string_view>

namespace lp55 {

/// Removes the first character from `bytes`, which must not be empty. A byte that does not begin a
/// UTF-8 sequence is taken as Latin-1.
char32_t take_character(std::string_view& bytes);

bool is_utf8(std::string_view bytes);

/// The first character of `utf8` in quotes, for a message. One beyond ASCII may look like another
/// or like nothing, so it is named too: "'–' (U+2013, a typographic dash; type -)".
std::string quote_character(std::string_view utf8);

} // namespace lp55
