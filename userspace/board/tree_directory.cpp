// SPDX-License-Identifier: GPL-2.0-only
// A chip's node as sysfs shows it.
#include "board/chip_node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace lp55 {
namespace {

constexpr std::array<std::string_view, 10> binding_properties{
    "compatible", "reg",     "label",   "status",   "color",
    "chan-name",  "led-cur", "max-cur", "function", "function-enumerator"};

DtNode read_directory(const TreeDirectory& files, const std::string& path, unsigned levels_below) {
    DtNode node{path.substr(path.rfind('/') + 1)};
    for (const auto& entry : files.list(path)) {
        const auto entry_path = fmt::format("{}/{}", path, entry);
        if (std::ranges::count(binding_properties, entry) > 0) {
            if (auto value = files.read(entry_path))
                node.properties.emplace(entry, std::move(*value));
        } else if (levels_below > 0 && entry != "name") {
            if (auto child = read_directory(files, entry_path, levels_below - 1);
                !child.properties.empty())
                node.children.push_back(std::move(child));
        }
    }
    return node;
}

/// Whether `whole` is the node from which `part` was read.
bool is_same_node(const DtNode& part, const DtNode& whole) {
    return part.children.size() == whole.children.size() &&
           std::ranges::includes(whole.properties, part.properties) &&
           std::ranges::all_of(part.children, [&](const DtNode& child) {
               const auto same = std::ranges::find(whole.children, child.name, &DtNode::name);
               return same != whole.children.end() && is_same_node(child, *same);
           });
}

bool has_same_order(const DtNode& one, const DtNode& other) {
    return std::ranges::equal(one.children, other.children, [](const DtNode& a, const DtNode& b) {
        return a.name == b.name && has_same_order(a, b);
    });
}

} // namespace

DtNode read_chip_directory(const TreeDirectory& files, const std::string& path) {
    return read_directory(files, path, 2);
}

std::optional<DtNode> restore_order(const DtNode& node, const DtNode& root) {
    std::optional<DtNode> ordered;
    for (const auto& chip : find_chip_nodes(root)) {
        if (!is_same_node(node, chip.source))
            continue;
        if (ordered && !has_same_order(*ordered, chip.source))
            return std::nullopt;
        ordered = chip.source;
    }
    return ordered;
}

} // namespace lp55
