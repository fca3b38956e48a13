// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/load.hpp"
#include "device/sysfs_chip.hpp"

#include <string>

namespace lp55 {

std::string load_report_text(const SysfsChip& device, const LoadReport& report,
                             const LoadOptions& options);
std::string load_report_json(const SysfsChip& device, const LoadReport& report,
                             const LoadOptions& options, const Diagnostics& findings);

} // namespace lp55
