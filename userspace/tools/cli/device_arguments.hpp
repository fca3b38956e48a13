// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "host/host.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::cli {

/// The options that device_choice() reads, and then `others`.
std::vector<Option> with_device_options(const std::vector<Option>& others);

DeviceChoice device_choice(const Arguments& arguments);

} // namespace lp55::cli
