// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "tools/cli/command_line.hpp"

namespace lp55::cli {

/// What --help prints. The man pages and the completion are made from it, and rely on its layout.
std::string help_text(const Command& command, const std::vector<Option>& options);

} // namespace lp55::cli
