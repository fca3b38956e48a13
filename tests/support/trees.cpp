// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/trees.hpp"

#include "tests/support/files.hpp"

#include <fmt/format.h>

namespace lp55::test {

BoardTree board_case(const std::string& name) {
    return find_board_tree(source_path("tests/boards/" + name + ".dts"));
}

std::string led_source(unsigned reg, unsigned colour, unsigned current, unsigned max_current,
                       const std::string& name, const std::string& more) {
    return fmt::format(
        "led@{0} {{ reg = <{0}>; color = <{1}>; led-cur = /bits/ 8 <{2}>; {3}{4}{5} }};\n", reg,
        colour, current,
        max_current == 0 ? "" : fmt::format("max-cur = /bits/ 8 <{}>; ", max_current),
        name.empty() ? "" : fmt::format("chan-name = \"{}\"; ", name), more);
}

std::string multi_led_source(unsigned reg, const std::string& children) {
    return fmt::format("multi-led@{0} {{ reg = <{0}>; color = <9>;\n{1}}};\n", reg, children);
}

std::string chip_source(const std::string& leds, const std::string& compatible) {
    return fmt::format(
        "/dts-v1/;\n/ {{ i2c {{ chip@32 {{ compatible = \"{}\"; reg = <0x32>;\n{}}}; }}; }};\n",
        compatible, leds);
}

BoardTree compiled_tree(const std::string& source) {
    return read_board_tree(Source("test.dts", source));
}

} // namespace lp55::test
