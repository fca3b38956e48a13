// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "isa/chip.hpp"

#include <string_view>

namespace lp55 {

/// Finds a chip by its name, in any letter case. Throws UsageError, which lists the chips.
const Chip& named_chip(std::string_view name);

} // namespace lp55
