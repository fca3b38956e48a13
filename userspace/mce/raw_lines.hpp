// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/key_file.hpp"

/// Source forgives how a file was saved. GLib does not, so these look at the bytes.
namespace lp55::mce {

/// The bytes of each line of source.text(), from line 1 on. None for UTF-16.
std::vector<std::string_view> raw_lines(const Source& source);

/// Checks as GLib does, which takes no surrogates and nothing beyond Unicode.
bool is_utf8(std::string_view bytes);
/// Whether it has a space that is not ASCII's, or has no width.
bool has_odd_space(std::string_view bytes);

/// Lines that look blank, or like a comment or a group, but make GLib reject the file.
Diagnostics find_hidden_line_errors(const KeyFile& file);

} // namespace lp55::mce
