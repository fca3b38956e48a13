// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vm/device_tree.hpp"

#include "fakes/boards/flat_tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace lp55::harness {
namespace {

using fakes::dt_cells;
using fakes::dt_text;
using fakes::with_cells;

/// The guest has none of the board's other devices, and a probe would wait for them for ever.
bool refers_to_other_nodes(std::string_view property) {
    constexpr std::array beginnings{"assigned-clock", "clock-names", "interrupt", "pinctrl-",
                                    "power-domain"};
    constexpr std::array endings{"-supply", "clocks",  "gpio",
                                 "gpios",   "phandle", "trigger-sources"};
    return std::ranges::any_of(beginnings, [&](auto text) { return property.starts_with(text); }) ||
           std::ranges::any_of(endings, [&](auto text) { return property.ends_with(text); });
}

void drop_references(DtNode& node) {
    std::erase_if(node.properties,
                  [](const auto& property) { return refers_to_other_nodes(property.first); });
    for (auto& child : node.children)
        drop_references(child);
}

std::vector<DtNode> chip_nodes(std::span<const GuestChip> chips, bool on_byte_only_bus) {
    std::vector<DtNode> nodes;
    for (const auto& chip : chips)
        if (chip.on_byte_only_bus == on_byte_only_bus)
            drop_references(nodes.emplace_back(
                fakes::placed_at(chip.node, chip.model->machine().chip(), chip.address)));
    return nodes;
}

DtNode adapter_node(std::span<const GuestChip> chips) {
    DtNode adapter{"i2c", {{"compatible", dt_text("virtio,device22")}}, chip_nodes(chips, false)};
    const DtNode byte_only{
        "adapter@70",
        {{"compatible", dt_text("lp55kit,byte-only-i2c")}, {"reg", dt_cells({0x70})}},
        chip_nodes(chips, true)};
    if (!byte_only.children.empty())
        adapter.children.push_back(with_cells(byte_only, 1, 0));
    return with_cells(adapter, 1, 0);
}

} // namespace

std::vector<GuestChip> guest_chips(std::span<const fakes::BoardChip> chips) {
    std::vector<GuestChip> all;
    for (const auto& chip : chips)
        all.push_back({chip.address(), chip.model.get(), chip.node.source});
    return all;
}

std::string make_device_tree(std::span<const GuestChip> chips) {
    const DtNode function{fmt::format("virtio@{},0", adapter_slot),
                          {{"reg", dt_cells({adapter_slot << 11, 0, 0, 0, 0})}},
                          {adapter_node(chips)}};
    const DtNode pci{
        "pci", {{"device_type", dt_text("pci")}, {"bus-range", dt_cells({0, 0})}}, {function}};
    return fakes::flatten(with_cells({"", {}, {with_cells(pci, 3, 2)}}, 2, 2));
}

} // namespace lp55::harness
