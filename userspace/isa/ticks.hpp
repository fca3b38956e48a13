// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <chrono>
#include <cstdint>

namespace lp55 {

/// Sixteen cycles of the 32768 Hz clock. Everything an engine does lasts a whole number of these.
using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 2048>>;

/// The unit of a step time when the prescale bit is set: 15.625 ms.
inline constexpr Ticks long_step{32};

} // namespace lp55
