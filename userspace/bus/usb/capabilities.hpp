// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/frame.hpp"

#include <array>

// The messages that are in CBOR. Text from the bridge is made fit to print, and keys that we do not
// know are skipped.
namespace lp55::rpbp {

struct Identity {
    std::string serial; ///< As in the USB descriptor: "RPB-" and 16 hex digits.
    std::string board;
    std::string firmware;
};

struct I2cPort {
    unsigned index = 0;
    unsigned max_hertz = 0;
};

struct LedPort {
    unsigned index = 0;
    unsigned data_pin = 0;
    unsigned max_pixels = 0;
    std::string chipset;
};

struct Capabilities {
    /// The longest payload, with the subsystem and opcode.
    std::size_t max_msg_len = longest_payload;
    std::vector<std::string> features;
    std::vector<I2cPort> i2c;
    std::vector<LedPort> led;
};

using Nonce = std::array<std::uint8_t, 16>;

/// The payload of the host's HELLO. `implementation` is cut to 23 bytes.
Bytes hello_payload(std::string_view implementation, const Nonce& nonce);

/// Reads the bridge's HELLO. Throws Error: EPROTONOSUPPORT for another major version, or EPROTO.
Identity parse_hello(ByteView payload);
/// Reads the answer to GET_CAPABILITIES. Throws BridgeError, or Error with EPROTO.
Capabilities parse_capabilities(ByteView payload);

} // namespace lp55::rpbp
