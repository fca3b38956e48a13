// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/boards/board_chips.hpp"

#include <span>
#include <string>

namespace lp55::harness {

/// The PCI slot of the guest's I2C adapter.
inline constexpr unsigned adapter_slot = 3;

struct GuestChip {
    I2cAddress address;
    fakes::FakeChip* model;
    /// The kernel gets it as it is, less what refers to other nodes, and with `address` as its reg.
    DtNode node;
    bool on_byte_only_bus = false; ///< It is on bus 1, whose adapter can send only single bytes.
};

/// All on bus 0. They refer to the models in `chips`.
std::vector<GuestChip> guest_chips(std::span<const fakes::BoardChip> chips);

/// The flattened device tree that tells the guest of its chips.
std::string make_device_tree(std::span<const GuestChip> chips);

} // namespace lp55::harness
