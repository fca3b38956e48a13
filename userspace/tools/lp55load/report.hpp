// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/device.hpp"

#include <string>

namespace lp55 {

std::string load_report_text(const Device& device, const LoadReport& report,
                             const LoadOptions& options);
std::string load_report_json(const Device& device, const LoadReport& report,
                             const LoadOptions& options, const Diagnostics& findings);

} // namespace lp55
