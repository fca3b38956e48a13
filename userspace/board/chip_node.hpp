// SPDX-License-Identifier: GPL-2.0-only
// The kernel's leds-lp55xx device tree binding.
#pragma once

#include "board/board.hpp"
#include "board/device_tree.hpp"

#include <functional>

namespace lp55 {

/// A node that describes one output: a plain LED, or a child of a multi-led node.
struct OutputNode {
    Led output;
    std::optional<LedColour> colour;
    std::optional<Current> current;     ///< led-cur
    std::optional<Current> max_current; ///< max-cur
    std::optional<std::string> name;    ///< chan-name

    bool operator==(const OutputNode&) const = default;
};

/// A child of the chip's node. The driver makes one LED class device of it.
struct LedNode {
    std::string node_name;
    std::vector<OutputNode> outputs;
    bool is_multi_led = false;
    bool is_rgb = false;       ///< The driver looks at a node's children only if its colour is RGB.
    std::string function = {}; ///< With its enumerator, as in "4-2". It helps to find RGB LEDs.

    // The driver keeps one of each for the whole node: that of the last child which has one.
    std::optional<std::string> name() const;
    Current current() const;
    Current max_current() const;

    LedMask mask() const;
};

struct ChipNode {
    const Chip* chip;
    DtNode source;
    /// The enabled children, in the order of `source`, which is the order that the driver counts.
    std::vector<LedNode> leds = {};
    /// What cannot be understood, such as an output that the chip lacks. Such nodes have no
    /// outputs.
    std::vector<std::string> faults = {};
    std::string path = {};            ///< From the root. Only find_chip_nodes() knows it.
    std::optional<unsigned> bus = {}; ///< The N of the adapter's i2cN alias, likewise.

    unsigned address() const { return source.cell("reg").value_or(0); }
    /// The name that the driver proposes for leds[index], if the node is at `position`. The LED
    /// core adds "_1" to a name that is taken.
    std::string class_name(std::size_t index, std::size_t position) const;
};

ChipNode read_chip_node(const DtNode& node, const Chip& chip);

/// A tree that is shown as files, as under a device's of_node.
struct TreeDirectory {
    /// Lists a directory, and returns nothing for a file.
    std::function<std::vector<std::string>(const std::string& path)> list;
    std::function<std::optional<std::string>(const std::string& path)> read;
};

/// Reads the binding's properties of a chip's node. A directory does not keep the order of nodes.
DtNode read_chip_directory(const TreeDirectory& files, const std::string& path);

/// `node` from read_chip_directory(), with the order that it has in the whole tree `root`. Empty if
/// the tree has no such node, as when an overlay added it later, or has it in several orders.
std::optional<DtNode> restore_order(const DtNode& node, const DtNode& root);

/// The LP55xx chips in a whole tree or an overlay. Disabled ones count only if there are no others,
/// since disabling the node is one way to keep the driver off a chip.
std::vector<ChipNode> find_chip_nodes(const DtNode& root);

/// `class_names` has an entry for each of `node.leds`, and an empty one where it is not known.
Board make_board(std::string name, const ChipNode& node,
                 const std::vector<std::string>& class_names);
/// Makes a board with the names that the driver would propose.
Board make_board(std::string name, const ChipNode& node);

} // namespace lp55
