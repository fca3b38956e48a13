// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <string>
#include <vector>

namespace lp55::fuzz {

/// Changes one number, word or line of `text`, or adds a key to an object. Unlike a change of
/// bytes, that mostly leaves the syntax sound, and so reaches what lies behind the parser.
void mutate_text(std::string& text, const std::vector<std::string>& vocabulary, unsigned seed);

} // namespace lp55::fuzz
