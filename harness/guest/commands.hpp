// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "harness/guest/channel.hpp"

namespace lp55::harness {

/// Runs a command in the guest with its standard streams on the channel, and returns its status.
int run_command(Channel& channel, const std::vector<std::string>& command);

} // namespace lp55::harness
