// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/i2c.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace lp55 {

/// Where a chip is, when no kernel driver stands between: i2c:BUS:ADDR or usb[:SERIAL]:ADDR.
struct BusAddress {
    std::optional<unsigned> adapter; ///< The N of /dev/i2c-N. Empty for a USB bridge.
    std::string serial;              ///< The bridge's. Empty for the only one there is.
    I2cAddress address{};

    /// Returns nothing if `text` begins with neither "i2c:" nor "usb:". Throws UsageError if it
    /// does, and the rest is wrong.
    static std::optional<BusAddress> parse(std::string_view text);
    std::string name() const;
};

} // namespace lp55
