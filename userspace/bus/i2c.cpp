// SPDX-License-Identifier: GPL-2.0-only
#include "bus/i2c.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace lp55 {

std::uint8_t Registers::read(unsigned index) {
    std::uint8_t value = 0;
    read(index, {&value, 1});
    return value;
}

void Registers::read(unsigned first, std::span<std::uint8_t> values) {
    auto index = static_cast<std::uint8_t>(first);
    bus_->transfer(
        std::array{I2cMessage{address_, false, {&index, 1}}, I2cMessage{address_, true, values}});
}

void Registers::write(unsigned index, unsigned value) {
    write(index, std::array{static_cast<std::uint8_t>(value)});
}

void Registers::write(unsigned first, std::span<const std::uint8_t> values) {
    std::vector<std::uint8_t> bytes(values.size() + 1, static_cast<std::uint8_t>(first));
    std::copy(values.begin(), values.end(), bytes.begin() + 1);
    bus_->transfer(std::array{I2cMessage{address_, false, bytes}});
}

void Registers::update(unsigned index, unsigned mask, unsigned value) {
    write(index, (read(index) & ~mask) | (value & mask));
}

} // namespace lp55
