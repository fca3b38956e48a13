// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "host/host.hpp"
#include "pixels/strips/byte_strip.hpp"

namespace lp55::pixels {

/// Opens a chain of `count` LEDs. The device's name chooses how it is reached:
///
///     usb, usb@SERIAL         an RPBridge; also rpbp and rpbp@SERIAL
///     ddp:HOST[:PORT]         a DDP receiver
///     /dev/spidevB.C, gpio10  SPI; gpio10 is /dev/spidev0.0
///     any other gpioN         refused with a UsageError, as is an empty name
///     anything else           /dev/ledchainN, or a file in its format
///
/// The host's clock must outlive the strip.
std::unique_ptr<Strip> open_strip(
    const Host& host, const std::string& device, const LedType& type, std::size_t count,
    const WarningHandler& warn = [](const Problem&) {});

} // namespace lp55::pixels
