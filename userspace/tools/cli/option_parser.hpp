// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "tools/cli/command_line.hpp"

namespace lp55::cli {

/// Throws UsageError. It uses getopt_long(), so only one thread may call it at a time.
Arguments parse_options(const std::vector<Option>& options, std::vector<std::string> words);

} // namespace lp55::cli
