// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/wiring.hpp"

#include "fakes/boards/flat_tree.hpp"
#include "tests/support/files.hpp"

#include <fmt/format.h>

namespace lp55::test {
namespace {

DtNode wired_output_node(const WiredOutput& output) {
    DtNode node{fmt::format("led@{:x}", output.reg), {{"reg", fakes::dt_cells({output.reg})}}};
    if (output.colour)
        node.properties["color"] = fakes::dt_cells({static_cast<unsigned>(*output.colour)});
    if (output.current != 0 || output.states_zero)
        node.properties["led-cur"] = fakes::dt_byte(output.current);
    if (output.max_current != 0)
        node.properties["max-cur"] = fakes::dt_byte(output.max_current);
    if (!output.name.empty())
        node.properties["chan-name"] = fakes::dt_text(output.name);
    return node;
}

DtNode wired_led_node(const WiredNode& wired) {
    const WiredOutput& first = wired.outputs.front();
    DtNode node = wired_output_node(first);
    if (wired.group) {
        node = {fmt::format("multi-led@{:x}", first.reg),
                {{"reg", fakes::dt_cells({first.reg})},
                 {"color", fakes::dt_cells({static_cast<unsigned>(*wired.group)})}}};
        for (const auto& output : wired.outputs)
            node.children.push_back(wired_output_node(output));
        node = fakes::with_cells(node, 1, 0);
    }
    if (wired.is_disabled)
        node.properties["status"] = fakes::dt_text("disabled");
    return node;
}

} // namespace

WiredNode plain_led(WiredOutput output) {
    return {{std::move(output)}};
}

WiredNode multi_led(std::vector<WiredOutput> outputs) {
    return {std::move(outputs), LedColour::rgb};
}

std::vector<WiredOutput> Wiring::outputs() const {
    std::vector<WiredOutput> all;
    for (const auto& node : nodes)
        if (!node.is_disabled)
            all.insert(all.end(), node.outputs.begin(), node.outputs.end());
    return all;
}

ChipNode Wiring::chip_node() const {
    const char* vendor = chip == &lp5521 || chip == &lp5523 ? "national" : "ti";
    DtNode node{"led-controller",
                {{"compatible", fakes::dt_text(fmt::format("{},{}", vendor, chip->name))}}};
    if (!label.empty())
        node.properties["label"] = fakes::dt_text(label);
    for (const auto& each : nodes)
        node.children.push_back(wired_led_node(each));
    return read_chip_node(fakes::with_cells(node, 1, 0), *chip);
}

std::string Wiring::describe() const {
    auto text = fmt::format("{} '{}'", chip->name, label);
    for (const auto& node : nodes) {
        text += fmt::format("\n  {}{}:", node.group ? to_string(*node.group) : "plain",
                            node.is_disabled ? ", disabled" : "");
        for (const auto& each : node.outputs)
            text += fmt::format(" D{} {} {}/{} '{}';", each.reg + 1,
                                each.colour ? to_string(*each.colour) : "-", each.current,
                                each.max_current, each.name);
    }
    return text;
}

std::vector<ChipNode> case_chips(const std::string& name) {
    return find_board_tree(source_path("tests/boards/" + name + ".dts")).chips;
}

BoardTree on_one_bus(std::vector<ChipNode> chips) {
    unsigned address = 0x10;
    for (auto& chip : chips) {
        chip.source.properties["reg"] = fakes::dt_cells({address++});
        chip.bus.reset();
    }
    return {"crowd", std::move(chips)};
}

BoardTree on_one_bus(const std::vector<Wiring>& chips) {
    std::vector<ChipNode> nodes;
    nodes.reserve(chips.size());
    for (const auto& each : chips)
        nodes.push_back(each.chip_node());
    return on_one_bus(std::move(nodes));
}

std::vector<int> current_tenths(const fakes::FakeChip& chip) {
    std::vector<int> tenths(Led::count);
    for (const Led led : all_leds)
        tenths[led.index()] = chip.current(led).tenths_ma;
    return tenths;
}

std::vector<int> peak_tenths(const fakes::FakeChip& chip) {
    std::vector<int> tenths(Led::count);
    for (const Led led : all_leds)
        tenths[led.index()] = chip.peak_currents()[led].tenths_ma;
    return tenths;
}

} // namespace lp55::test
