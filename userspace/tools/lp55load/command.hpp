// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "device/sysfs.hpp"

#include <string>
#include <vector>

namespace lp55 {

/// All of lp55load. Returns its exit status.
int run_lp55load(const std::vector<std::string>& words, Sysfs& sysfs, Clock& clock);

} // namespace lp55
