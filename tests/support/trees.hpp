// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "board/board_tree.hpp"

namespace lp55::test {

/// A file in tests/boards, without its ".dts".
BoardTree board_case(const std::string& name);

/// Source for one LED node. `more` is further properties.
std::string led_source(unsigned reg, unsigned colour, unsigned current, unsigned max_current,
                       const std::string& name = "", const std::string& more = "");
std::string multi_led_source(unsigned reg, const std::string& children);
/// Source for a tree with one chip, at 0x32.
std::string chip_source(const std::string& leds, const std::string& compatible = "national,lp5523");

BoardTree compiled_tree(const std::string& source);

} // namespace lp55::test
