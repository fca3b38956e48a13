// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/sysfs/fake_device.hpp"

#include "base/problem.hpp"
#include "fakes/boards/flat_tree.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55::fakes {
namespace {

constexpr const char* tree_directory = "/sys/firmware/devicetree/base";

unsigned bus_of(const BoardChip& chip) {
    return chip.node.bus.value_or(2);
}

/// Made up so that bus 2 has the address of the N900's controller.
unsigned controller_address(unsigned bus) {
    return 0x48070000 + bus * 0x1000;
}

std::string adapter_node_name(unsigned bus) {
    return fmt::format("i2c@{:x}", controller_address(bus));
}

std::string adapter_directory(unsigned bus) {
    return fmt::format("/sys/devices/platform/ocp/{:x}.i2c/i2c-{}", controller_address(bus), bus);
}

DtNode placed_node(const BoardChip& chip) {
    return placed_at(chip.node.source, *chip.node.chip, chip.address());
}

std::vector<BoardChip> make_lp5523s(const BoardTree& tree) {
    for (const auto& node : tree.chips)
        if (node.chip->family != Family::lp5523)
            throw Error(
                {Diag::unsupported,
                 fmt::format("the board '{}' has an {}, but lp55fake emulates only the LP5523 and "
                             "LP55231 driver",
                             tree.name, node.chip->title),
                 "use lp55vm, which takes the same --board and runs the real driver of every chip"},
                ENODEV);
    return make_chips(tree);
}

void add_tree_node(FakeSysfs& sysfs, const std::string& directory, const DtNode& node) {
    // The kernel gives every node this property.
    sysfs.add_binary(directory + "/name", dt_text(node.name.substr(0, node.name.find('@'))));
    for (const auto& [name, value] : node.properties)
        sysfs.add_binary(fmt::format("{}/{}", directory, name), value);
    for (const auto& child : node.children)
        add_tree_node(sysfs, fmt::format("{}/{}", directory, child.name), child);
}

} // namespace

FakeDevice::FakeDevice(std::optional<DriverKind> kind, const BoardTree& tree)
    : chips(make_lp5523s(tree)), chip(chip_at(chips.at(0).address())) {
    set_kernel_release(kernel_release);
    sysfs.add_directory("/sys/class/firmware");
    sysfs.add_directory("/sys/class/leds");
    if (kind == DriverKind::patched)
        sysfs.add_constant("/sys/module/leds_lp55xx_common/parameters/revision", "1\n");
    add_device_tree();
    for (const auto& each : chips)
        bus.attach(each.address(), *each.model);
    for (const auto& each : chips)
        if (const auto directory = add_client(each); kind)
            probe(*kind, each, directory);
}

Lp5523& FakeDevice::chip_at(I2cAddress address) const {
    for (const auto& each : chips)
        if (each.address() == address)
            return dynamic_cast<Lp5523&>(*each.model);
    throw errno_error("the fake board has no such chip", ENXIO);
}

void FakeDevice::set_kernel_release(const std::string& release) {
    sysfs.add_constant("/proc/sys/kernel/osrelease", release + "\n");
}

void FakeDevice::add_adapter_class() {
    for (const auto& each : chips)
        sysfs.add_link(fmt::format("/sys/class/i2c-adapter/i2c-{}", bus_of(each)),
                       adapter_directory(bus_of(each)));
}

void FakeDevice::add_device_tree() {
    std::map<unsigned, std::vector<DtNode>> by_bus;
    for (const auto& each : chips)
        by_bus[bus_of(each)].push_back(placed_node(each));
    DtNode aliases{"aliases"};
    DtNode ocp{"ocp"};
    for (const auto& [number, nodes] : by_bus) {
        const auto name = adapter_node_name(number);
        aliases.properties[fmt::format("i2c{}", number)] = dt_text("/ocp/" + name);
        ocp.children.push_back(
            with_cells({name, {{"reg", dt_cells({controller_address(number)})}}, nodes}, 1, 0));
    }
    const DtNode root{"", {}, {aliases, with_cells(ocp, 1, 0)}};
    add_tree_node(sysfs, tree_directory, root);
    sysfs.add_binary("/sys/firmware/fdt", flatten(root));
}

/// Adds what the I2C core makes of a node, with or without a driver, and returns its directory.
std::string FakeDevice::add_client(const BoardChip& each) {
    const unsigned number = bus_of(each);
    const auto adapter = adapter_directory(number);
    sysfs.add_link(fmt::format("/sys/bus/i2c/devices/i2c-{}", number), adapter);
    sysfs.add_constant(adapter + "/name", "lp55fake\n");

    const auto name = fmt::format("{}-{:04x}", number, each.node.address());
    auto directory = fmt::format("{}/{}", adapter, name);
    sysfs.add_link("/sys/bus/i2c/devices/" + name, directory);
    sysfs.add_link(directory + "/subsystem", "/sys/bus/i2c");
    sysfs.add_link(directory + "/of_node",
                   fmt::format("{}/ocp/{}/{}", tree_directory, adapter_node_name(number),
                               placed_node(each).name));
    sysfs.add_constant(directory + "/name", fmt::format("{}\n", each.node.chip->name));
    return directory;
}

void FakeDevice::probe(DriverKind kind, const BoardChip& each, const std::string& directory) {
    try {
        if (drivers_
                .emplace_back(sysfs, directory, kind, Registers(bus, each.address()), clock,
                              each.node)
                .crashes())
            warnings_.push_back(fmt::format(
                "the first LED node of the {} has no led-cur, so the stock driver would crash the "
                "kernel at any access to the chip's attributes; here they fail with EFAULT",
                each.title()));
    } catch (const Error& error) {
        warnings_.push_back(
            fmt::format("the driver's probe of the {} failed: {}", each.title(), error.what()));
    }
}

} // namespace lp55::fakes
