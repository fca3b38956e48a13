// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "device/sysfs_chip.hpp"
#include "program/program_set.hpp"

#include <string>
#include <vector>

namespace lp55 {

/// "engine1 and engine3".
std::string name_engines(const std::vector<Engine>& engines);

/// Why a program may not show as meant, given that its engine's LED row holds `row`.
std::vector<std::string> row_warnings(const Assignment& assignment, LedMask row);

/// Why LEDs may not follow an engine: no current, a kernel trigger, or not being wired.
std::vector<std::string> led_warnings(const SysfsChip& device, LedMask driven);

} // namespace lp55
