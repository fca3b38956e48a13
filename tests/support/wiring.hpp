// SPDX-License-Identifier: GPL-2.0-only
// Device trees made from a plain statement of what is wired, which is then what a test expects.
#pragma once

#include "board/board_tree.hpp"
#include "fakes/chips/fake_chip.hpp"

namespace lp55::test {

/// Currents are in 0.1 mA. What is 0 or empty is left out of the tree.
struct WiredOutput {
    unsigned reg;
    std::optional<LedColour> colour;
    unsigned current;
    unsigned max_current;
    std::string name = {};
    bool states_zero = false; ///< It has a led-cur even if that is 0.

    Led led() const { return Led::from_index(reg); }
};

struct WiredNode {
    std::vector<WiredOutput> outputs;
    /// The colour of a multi-led node. A plain node has none, and one output.
    std::optional<LedColour> group = {};
    bool is_disabled = false;
};

WiredNode plain_led(WiredOutput output);
WiredNode multi_led(std::vector<WiredOutput> outputs);

struct Wiring {
    const Chip* chip;
    std::vector<WiredNode> nodes;
    std::string label = {};

    /// Those of the enabled nodes.
    std::vector<WiredOutput> outputs() const;
    ChipNode chip_node() const;
    /// For a failure's message.
    std::string describe() const;
};

/// The chips of tests/boards/NAME.dts.
std::vector<ChipNode> case_chips(const std::string& name);

/// One board with all of `chips`, at addresses that count up from 0x10.
BoardTree on_one_bus(std::vector<ChipNode> chips);
BoardTree on_one_bus(const std::vector<Wiring>& chips);

/// For each output, in 0.1 mA: its current now, and the highest at which it has been lit.
std::vector<int> current_tenths(const fakes::FakeChip& chip);
std::vector<int> peak_tenths(const fakes::FakeChip& chip);

} // namespace lp55::test
