// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/pattern.hpp"
#include "report/json.hpp"

#include <string>

namespace lp55::editor {

class Request;

/// What the fields of a pattern's value are, with the commands of those that hold a program. It
/// also describes a malformed value, as far as it can.
Json pattern_form_json(const mce::Section& section, const std::string& value);

/// The word, in hex, for a command in the form of pattern_form_json(). A time becomes the nearest
/// that the chip can make. Throws Error if it is out of range.
std::string command_word(const mce::Section& section, const Request& command);

/// Says whether MCE itself can play a pattern, and if not, why.
Json mce_verdict_json(const mce::Pattern& pattern);

} // namespace lp55::editor
