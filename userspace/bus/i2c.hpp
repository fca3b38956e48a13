// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <compare>
#include <cstdint>
#include <span>

namespace lp55 {

/// A 7-bit address.
enum class I2cAddress : std::uint8_t {};

struct I2cMessage {
    I2cAddress address;
    bool is_read;
    std::span<std::uint8_t> data;
};

/// The one seam between register-level code and whatever carries I2C.
class I2cBus {
public:
    virtual ~I2cBus() = default;

    /// Sends the messages between one START and one STOP. Throws Error, with an errno.
    virtual void transfer(std::span<const I2cMessage> messages) = 0;
};

/// A device whose messages begin with a register's index.
class Registers {
public:
    Registers(I2cBus& bus, I2cAddress address) : bus_(&bus), address_(address) {}

    std::uint8_t read(unsigned index);
    void read(unsigned first, std::span<std::uint8_t> values);
    void write(unsigned index, unsigned value);
    void write(unsigned first, std::span<const std::uint8_t> values);
    /// Changes only the bits in `mask`.
    void update(unsigned index, unsigned mask, unsigned value);

private:
    I2cBus* bus_;
    I2cAddress address_;
};

} // namespace lp55
