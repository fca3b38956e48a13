// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/i2c.hpp"

#include <memory>
#include <string>

namespace lp55 {

/// The calls that Linux offers on /dev/i2c-N, once an address is chosen. As in libi2c, a failure
/// is a negative errno.
class I2cAdapter {
public:
    virtual ~I2cAdapter() = default;

    /// The I2C_FUNC_* bits that the adapter's driver claims.
    virtual unsigned long functions() const = 0;
    /// I2C_RDWR. Returns the number of messages that went through.
    virtual int transfer(std::span<const I2cMessage> messages) = 0;
    /// Returns the register's value.
    virtual int read_byte(std::uint8_t index) = 0;
    virtual int write_byte(std::uint8_t index, std::uint8_t value) = 0;
    /// The SMBus I2C-block calls, for up to 32 bytes. The first returns how many it read.
    virtual int read_block(std::uint8_t index, std::span<std::uint8_t> values) = 0;
    virtual int write_block(std::uint8_t index, std::span<const std::uint8_t> values) = 0;

    /// See I2cBus.
    virtual void exclusively(const std::function<void()>& work) { work(); }
};

/// A bus that moves a run of registers with I2C_RDWR, or else with the block calls, or else a byte
/// at a time. `name` is for messages. Throws Error if the adapter can do none of that.
std::unique_ptr<I2cBus> bus_over(std::unique_ptr<I2cAdapter> adapter, I2cAddress address,
                                 std::string name);

} // namespace lp55
