// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/i2c.hpp"

#include <memory>

namespace lp55 {

/// Opens /dev/i2c-N for one address, and uses the longest transfers that the adapter can make.
/// Throws Error; with EBUSY if a kernel driver owns the address, unless `force` is set.
std::unique_ptr<I2cBus> open_i2c_adapter(unsigned number, I2cAddress address, bool force);

} // namespace lp55
