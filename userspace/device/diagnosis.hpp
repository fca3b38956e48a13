// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/status.hpp"

namespace lp55 {

/// Why LEDs may be dark, or engines standing, each with what would help.
std::vector<Problem> diagnose(const DeviceStatus& status, const Board& board);

} // namespace lp55
