// SPDX-License-Identifier: GPL-2.0-only
#include "device/discovery.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <map>

namespace lp55 {
namespace {

// Not /sys/class/i2c-adapter, which is gone in 6.12.
constexpr std::string_view i2c_devices = "/sys/bus/i2c/devices";
constexpr std::string_view chip_titles = "LP5523, LP55231, LP5569, LP5521 or LP5562";

const Chip* chip_at(Sysfs& sysfs, const std::string& path) {
    return find_chip(trim(sysfs.try_read(path + "/name").value_or("")));
}

bool has_driver(Sysfs& sysfs, const std::string& path) {
    return sysfs.exists(path + "/select_engine");
}

/// A device-tree cell is four bytes, high byte first.
std::optional<unsigned> read_small_cell(Sysfs& sysfs, const std::string& path) {
    const auto bytes = sysfs.try_read(path).value_or("");
    if (bytes.size() != 4 || !bytes.starts_with(std::string(3, '\0')))
        return std::nullopt;
    return static_cast<unsigned char>(bytes[3]);
}

Current read_current(Sysfs& sysfs, const std::string& path, Current otherwise) {
    const auto value = parse_unsigned(trim(sysfs.try_read(path).value_or("")));
    return value ? Current{static_cast<std::uint8_t>(*value)} : otherwise;
}

/// One LED class device, as the device tree describes it.
struct LedNode {
    std::string name;
    std::vector<std::pair<Led, LedColour>> outputs;
};

void read_node(Sysfs& sysfs, const std::string& path, LedNode& node) {
    if (const auto name = sysfs.try_read(path + "/chan-name"))
        node.name = name->substr(0, name->find('\0'));
    for (const auto& child : sysfs.list(path))
        if (child.find('@') != std::string::npos)
            read_node(sysfs, fmt::format("{}/{}", path, child), node);

    const auto channel = read_small_cell(sysfs, path + "/reg");
    const auto colour = read_small_cell(sysfs, path + "/color").value_or(0);
    const bool plain = colour <= static_cast<unsigned>(LedColour::yellow);
    const bool is_group = !plain && !node.outputs.empty();
    if (channel && *channel < Led::count && !is_group)
        node.outputs.emplace_back(Led::from_index(*channel),
                                  plain ? static_cast<LedColour>(colour) : LedColour::white);
}

/// In the order of their addresses, which is how device trees are written.
std::vector<LedNode> read_led_nodes(Sysfs& sysfs, const std::string& of_node) {
    std::multimap<std::string, LedNode> by_address;
    for (const auto& child : sysfs.list(of_node)) {
        const auto path = fmt::format("{}/{}", of_node, child);
        if (!sysfs.try_read(path + "/status").value_or("ok").starts_with("ok"))
            continue;
        LedNode node;
        read_node(sysfs, path, node);
        if (!node.outputs.empty())
            by_address.emplace(child.substr(child.find('@') + 1), std::move(node));
    }
    std::vector<LedNode> nodes;
    for (auto& [address, node] : by_address)
        nodes.push_back(std::move(node));
    return nodes;
}

/// The driver calls an LED that has no name "LABEL:channelN", counting the nodes.
LedNode node_of(const std::string& name, const std::vector<LedNode>& nodes) {
    for (const auto& node : nodes)
        if (node.name == name)
            return node;
    constexpr std::string_view marker = ":channel";
    const auto at = name.rfind(marker);
    const auto index =
        at == std::string::npos ? std::nullopt : parse_unsigned(name.substr(at + marker.size()));
    if (index && *index < nodes.size())
        return nodes[*index];
    if (index && nodes.empty() && *index < Led::count)
        return {name, {{Led::from_index(*index), LedColour::white}}};
    return {};
}

Board read_board(Sysfs& sysfs, const std::string& path) {
    const auto nodes = read_led_nodes(sysfs, path + "/of_node");
    Board board{path.substr(path.rfind('/') + 1), {}};
    for (const auto& name : sysfs.list(path + "/leds")) {
        // A multicolour LED has no such files, and its outputs keep the chip's default.
        const auto folder = fmt::format("{}/leds/{}", path, name);
        const auto current = read_current(sysfs, folder + "/led_current", reset_current);
        const auto maximum = read_current(sysfs, folder + "/max_current", {});
        for (const auto& [output, colour] : node_of(name, nodes).outputs)
            board.leds.push_back({name, output, colour, current, maximum});
    }
    std::sort(board.leds.begin(), board.leds.end(),
              [](const BoardLed& a, const BoardLed& b) { return a.output < b.output; });
    return board;
}

std::string only_chip(Sysfs& sysfs) {
    const auto paths = find_chips(sysfs);
    if (paths.size() == 1)
        return paths.front();
    const auto is_lp5523 = [&](const std::string& path) {
        const Chip* chip = chip_at(sysfs, path);
        return chip != nullptr && chip->family == Family::lp5523;
    };
    if (std::ranges::count_if(paths, is_lp5523) == 1)
        return *std::ranges::find_if(paths, is_lp5523);
    if (paths.size() > 1) {
        std::vector<std::string> names;
        names.reserve(paths.size());
        for (const auto& path : paths)
            names.push_back(path.substr(i2c_devices.size() + 1));
        throw UsageError("there are several chips; choose one with --device: " + join(names, ", "));
    }
    // One that has no driver makes for a better message.
    for (const auto& name : sysfs.list(std::string(i2c_devices)))
        if (auto path = fmt::format("{}/{}", i2c_devices, name); chip_at(sysfs, path) != nullptr)
            return path;
    throw Error(fmt::format("there is no {} in {}; with no hardware, put 'lp55fake --' "
                            "before the command",
                            chip_titles, i2c_devices),
                ENODEV);
}

} // namespace

std::vector<std::string> find_chips(Sysfs& sysfs) {
    std::vector<std::string> paths;
    for (const auto& name : sysfs.list(std::string(i2c_devices))) {
        auto path = fmt::format("{}/{}", i2c_devices, name);
        if (has_driver(sysfs, path) && chip_at(sysfs, path) != nullptr)
            paths.push_back(std::move(path));
    }
    return paths;
}

SysfsChip open_chip(Sysfs& sysfs, const std::string& device) {
    std::string path = device.empty() ? only_chip(sysfs) : device;
    while (path.size() > 1 && path.ends_with('/'))
        path.pop_back();
    if (path.find('/') == std::string::npos && path != ".")
        path = fmt::format("{}/{}", i2c_devices, path);
    if (!sysfs.exists(path) && lower_case(device).starts_with("0x"))
        throw Error(fmt::format("{0} is only an address; write i2c:BUS:{0} or usb:{0}", device),
                    ENODEV);
    if (!sysfs.exists(path))
        throw errno_error("cannot find " + path, ENODEV);
    if (sysfs.exists(path + "/brightness"))
        path += "/device";

    const Chip* chip = chip_at(sysfs, path);
    if (chip == nullptr)
        throw Error(fmt::format("{} is not an {}", path, chip_titles), ENODEV);
    if (!has_driver(sysfs, path))
        throw Error(fmt::format("no driver has taken the {} at {}; load its module, and look at "
                                "dmesg",
                                chip->title, path),
                    ENODEV);
    return {sysfs, path, *chip, read_board(sysfs, path)};
}

} // namespace lp55
