// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <span>

namespace lp55 {

/// A 7-bit address.
enum class I2cAddress : std::uint8_t {};

struct I2cMessage {
    I2cAddress address;
    bool is_read;
    std::span<std::uint8_t> data;
};

/// The one interface between register-level code and whatever carries I2C.
class I2cBus {
public:
    virtual ~I2cBus() = default;

    /// Sends the messages between one START and one STOP. Throws Error, with an errno.
    virtual void transfer(std::span<const I2cMessage> messages) = 0;
    /// The most bytes that can follow a register's index, in either direction.
    virtual std::size_t max_burst() const { return 256; }
    /// Does `work` without another of our tools on the same bus, or a signal, coming between its
    /// transfers. Calls may nest.
    virtual void exclusively(const std::function<void()>& work) { work(); }
};

/// A device whose messages begin with a register's index. A run of registers is split into the
/// bursts that the bus can carry.
class Registers {
public:
    Registers(I2cBus& bus, I2cAddress address)
        : bus_(&bus), address_(address), max_burst_(bus.max_burst()) {}

    /// Without auto-increment, every register has a transfer of its own.
    void rely_on_auto_increment(bool rely) { max_burst_ = rely ? bus_->max_burst() : 1; }
    std::size_t max_burst() const { return max_burst_; }

    std::uint8_t read(unsigned index);
    void read(unsigned first, std::span<std::uint8_t> values);
    void write(unsigned index, unsigned value);
    void write(unsigned first, std::span<const std::uint8_t> values);
    /// Changes only the bits in `mask`.
    void update(unsigned index, unsigned mask, unsigned value);

private:
    I2cBus* bus_;
    I2cAddress address_;
    std::size_t max_burst_;
};

} // namespace lp55
