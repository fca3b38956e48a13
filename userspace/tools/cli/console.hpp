// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/diagnostic.hpp"

#include <string_view>

namespace lp55::cli {

/// True on a terminal, unless NO_COLOR is set.
bool wants_colour(int fd);

/// Writes to standard output, and throws Error if that fails.
void print(std::string_view text);
void print_to_stderr(std::string_view text);

void report(const Diagnostics& diagnostics);
void report(std::string_view command, Severity severity, std::string_view message);

} // namespace lp55::cli
