// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "host/host.hpp"
#include "tools/cli/command_line.hpp"

namespace lp55::cli {

/// --device, --chip, --board, --force and --max-current, and then `others`.
std::vector<Option> with_device_options(const std::vector<Option>& others);

DeviceChoice device_choice(const Arguments& arguments);
std::optional<Current> max_current(const Arguments& arguments);

/// Throws UsageError, which says that `what` takes a current.
Current to_current(std::string_view text, std::string_view what);

/// "LP5523 2-0032, patched driver".
std::string describe(const Device& device);

} // namespace lp55::cli
