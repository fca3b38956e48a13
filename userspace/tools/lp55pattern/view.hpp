// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "patterns/config.hpp"
#include "tools/cli/command_line.hpp"

/// What the commands that only read a configuration share.
namespace lp55::pattern_commands {

/// --file, with its overlays. It warns of names that are nearly right.
mce::Config config_to_view(const cli::Arguments& arguments);
/// Throws UsageError if there is an operand.
void expect_no_operand(const cli::Arguments& arguments, std::string_view command);

/// "priority 30, ScreenOn 1, no timeout", and whatever keeps MCE from using it.
std::string caption(const mce::Definition& definition);

} // namespace lp55::pattern_commands
