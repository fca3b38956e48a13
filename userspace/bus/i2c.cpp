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
    for (std::size_t done = 0; done < values.size(); done += max_burst_) {
        auto index = static_cast<std::uint8_t>(first + done);
        const auto burst = values.subspan(done, std::min(max_burst_, values.size() - done));
        bus_->transfer(std::array{I2cMessage{address_, false, {&index, 1}},
                                  I2cMessage{address_, true, burst}});
    }
}

void Registers::write(unsigned index, unsigned value) {
    write(index, std::array{static_cast<std::uint8_t>(value)});
}

void Registers::write(unsigned first, std::span<const std::uint8_t> values) {
    for (std::size_t done = 0; done < values.size(); done += max_burst_) {
        const auto burst = values.subspan(done, std::min(max_burst_, values.size() - done));
        std::vector<std::uint8_t> bytes(burst.size() + 1, static_cast<std::uint8_t>(first + done));
        std::copy(burst.begin(), burst.end(), bytes.begin() + 1);
        bus_->transfer(std::array{I2cMessage{address_, false, bytes}});
    }
}

void Registers::update(unsigned index, unsigned mask, unsigned value) {
    write(index, (read(index) & ~mask) | (value & mask));
}

} // namespace lp55
