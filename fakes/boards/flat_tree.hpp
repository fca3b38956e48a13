// SPDX-License-Identifier: GPL-2.0-only
// Writing device trees, for the fake's /sys/firmware and for the guest.
#pragma once

#include "board/device_tree.hpp"

#include <initializer_list>

namespace lp55::fakes {

// The raw values of properties.
std::string dt_cells(std::initializer_list<std::uint32_t> values);
std::string dt_byte(unsigned value);
std::string dt_text(std::string_view text);

/// Adds #address-cells and #size-cells, which say how the `reg` of its children is read.
DtNode with_cells(DtNode node, std::uint32_t address_cells, std::uint32_t size_cells);

/// Makes a .dtb, with the nodes in their order.
std::string flatten(const DtNode& root);

} // namespace lp55::fakes
