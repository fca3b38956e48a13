// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <algorithm>
#include <string_view>

namespace lp55 {

/// In source, hex, sysfs strings and bits alike, a comment runs from ';', '#' or "//" to the end of
/// its line.
inline std::string_view before_comment(std::string_view line) {
    return line.substr(0, std::min(line.find_first_of(";#"), line.find("//")));
}

} // namespace lp55
