// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/capabilities.hpp"

#include <memory>

namespace lp55 {
class I2cBus;
}

namespace lp55::fakes {

struct BridgeReply {
    rpbp::Status status = rpbp::Status::ok;
    Bytes result{};
};

/// The part of the bridge's firmware that serves one kind of port.
class BridgeSubsystem {
public:
    virtual ~BridgeSubsystem() = default;

    virtual BridgeReply serve(std::uint8_t opcode, ByteView arguments) = 0;
    /// Adds its ports and features.
    virtual void advertise(rpbp::Capabilities& capabilities) const = 0;
    virtual void power_on() {}
};

/// Has `bus` as its bus 0, and no other.
std::unique_ptr<BridgeSubsystem> make_i2c_subsystem(I2cBus& bus);

} // namespace lp55::fakes
