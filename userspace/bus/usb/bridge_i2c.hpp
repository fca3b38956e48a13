// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/i2c.hpp"
#include "bus/usb/bridge.hpp"

namespace lp55::rpbp {

/// One of a bridge's I2C buses.
class BridgeI2c final : public I2cBus {
public:
    /// Throws Error (ENOENT) if the bridge has no such bus.
    explicit BridgeI2c(std::shared_ptr<Bridge> bridge, unsigned bus = 0);

    /// Carries a write, a read, or a write and then a read at the same address, in one command.
    /// Anything else is EOPNOTSUPP. A NACK is ENXIO.
    void transfer(std::span<const I2cMessage> messages) override;
    std::size_t max_burst() const override;
    void exclusively(const std::function<void()>& work) override { bridge_->exclusively(work); }

private:
    std::size_t longest_message() const;
    Bytes write_then_read(I2cAddress address, ByteView written, std::size_t read_size);

    std::shared_ptr<Bridge> bridge_;
    std::uint8_t bus_;
};

} // namespace lp55::rpbp
