// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/driver/platform_data.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::fakes {
namespace {

constexpr unsigned rgb_colour_id = 9;
constexpr std::size_t max_sub_leds = 15;
constexpr unsigned automatic_pump = 3;
constexpr std::uint8_t external_clock_mode = 2;

unsigned required_cell(const DtNode& node, const char* property) {
    const auto value = node.cell(property);
    if (!value)
        throw Error(fmt::format("{} has no '{}' property", printable(node.name), property), EINVAL);
    return *value;
}

/// Each child of a multi-led node overwrites what the one before it gave. Returns the output.
unsigned read_common(const DtNode& node, LedConfig& config) {
    if (const auto name = node.text("chan-name"))
        config.name = name;
    if (const auto current = node.byte("led-cur"))
        config.current = *current;
    if (const auto most = node.byte("max-cur"))
        config.max_current = *most;
    return required_cell(node, "reg");
}

LedConfig read_led_config(const DtNode& node) {
    LedConfig config;
    config.default_trigger = node.text("linux,default-trigger").value_or("");
    if (required_cell(node, "color") != rgb_colour_id) {
        config.output = read_common(node, config);
        return config;
    }
    for (const auto& child : node.children) {
        if (!child.is_available())
            continue;
        const unsigned current = child.byte("led-cur").value_or(0);
        const unsigned most = child.byte("max-cur").value_or(0);
        config.parts.push_back({read_common(child, config), required_cell(child, "color"),
                                most != 0 ? std::min(current, most) : current});
    }
    if (config.parts.size() > max_sub_leds)
        throw Error(fmt::format("{} has more than {} children", printable(node.name), max_sub_leds),
                    EINVAL);
    return config;
}

} // namespace

PlatformData read_platform_data(const DtNode& chip) {
    PlatformData data{{},
                      chip.text("label"),
                      chip.cell("ti,charge-pump-mode").value_or(automatic_pump),
                      chip.byte("clock-mode") == external_clock_mode};
    for (const auto& child : chip.children)
        if (child.is_available())
            data.leds.push_back(read_led_config(child));
    if (data.leds.empty())
        throw Error("its node has no LED nodes", EINVAL);
    if (data.charge_pump_mode > automatic_pump)
        throw Error("its 'ti,charge-pump-mode' is above 3", EINVAL);
    return data;
}

} // namespace lp55::fakes
