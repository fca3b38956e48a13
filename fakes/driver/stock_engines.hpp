// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/clock.hpp"
#include "bus/i2c.hpp"
#include "fakes/driver/engines.hpp"

#include <memory>

namespace lp55::fakes {

/// Behaves as Linux 6.12 does, faults included. It also does what both drivers do at probe.
std::unique_ptr<Engines> probe_stock_engines(Registers registers, Clock& clock);

} // namespace lp55::fakes
