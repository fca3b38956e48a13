// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/byte_pipe.hpp"

#include <memory>

namespace lp55::pixels {

/// The data line of an SPI controller.
class SpiPort {
public:
    virtual ~SpiPort() = default;

    /// One transfer, high bits first; it returns when they are out. Throws Error, with EMSGSIZE if
    /// they are more than the port takes at once.
    virtual void transfer(ByteView bytes, std::uint32_t hertz) = 0;
};

std::unique_ptr<SpiPort> open_spidev(const std::string& path);

} // namespace lp55::pixels
