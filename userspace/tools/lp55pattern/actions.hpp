// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "host/host.hpp"
#include "tools/cli/command_line.hpp"

/// lp55pattern's commands. Each gets the arguments without its own name, and returns the exit
/// status.
namespace lp55::pattern_commands {

// view_commands.cpp
int list(const cli::Arguments& arguments, const Host& host);
int show(const cli::Arguments& arguments, const Host& host);
int try_out(const cli::Arguments& arguments, const Host& host);
int check(const cli::Arguments& arguments, const Host& host);
int gallery(const cli::Arguments& arguments, const Host& host);

// edit_commands.cpp
int add(const cli::Arguments& arguments, const Host& host);
int remove(const cli::Arguments& arguments, const Host& host);
int add_vibra(const cli::Arguments& arguments, const Host& host);
int remove_vibra(const cli::Arguments& arguments, const Host& host);

// daemon_commands.cpp
int activate(const cli::Arguments& arguments, const Host& host);
int deactivate(const cli::Arguments& arguments, const Host& host);
int status(const cli::Arguments& arguments, const Host& host);
int set(const cli::Arguments& arguments, const Host& host);

} // namespace lp55::pattern_commands
