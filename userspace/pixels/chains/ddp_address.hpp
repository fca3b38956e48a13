// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace lp55::pixels {

/// Where a DDP receiver listens.
struct DdpAddress {
    std::string host; ///< A name or an IP address, without brackets.
    std::uint16_t port = 4048;

    /// If `text` begins with "ddp:HOST[:PORT]", this removes that and the colon after it. An IPv6
    /// address is written in brackets. Throws UsageError.
    ///
    /// In a chain's description, numbers follow. The first is the port if it is 1024 or more and
    /// the second is not zero, as a number of LEDs never is.
    static std::optional<DdpAddress> take(std::string_view& text);
    /// Reads what name() returns, and returns nothing for any other kind of device.
    static std::optional<DdpAddress> from_name(std::string_view name);

    /// Returns "ddp:HOST:PORT".
    std::string name() const;
};

} // namespace lp55::pixels
