// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board.hpp"
#include "bus/i2c.hpp"
#include "fakes/chips/fake_chip.hpp"

#include <span>
#include <string>

namespace lp55::harness {

/// The PCI slot of the guest's I2C adapter.
inline constexpr unsigned adapter_slot = 3;

struct GuestChip {
    I2cAddress address;
    fakes::FakeChip* model;
    /// An LED with no name gets the driver's default, and one with no current is not connected.
    Board board;
    bool multicolour = false;      ///< Each RGB lamp of the board is one multicolor LED.
    bool on_byte_only_bus = false; ///< It is on bus 1, whose adapter can send only single bytes.
};

/// The flattened device tree that tells the guest of its chips.
std::string make_device_tree(std::span<const GuestChip> chips);

} // namespace lp55::harness
