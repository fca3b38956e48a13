// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/device.hpp"
#include "report/json.hpp"

#include <string>

namespace lp55 {

/// What the checker finds. None of it stops a load: the host or an engine that is already running
/// may do what the programs alone do not.
Diagnostics check_before_loading(Device& device, ProgramSet programs);

Json load_report_json(const Device& device, const LoadReport& report, const LoadOptions& options,
                      const Diagnostics& findings);

} // namespace lp55
