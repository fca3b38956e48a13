// SPDX-License-Identifier: GPL-2.0-only
// What Linux's driver makes of a chip's node. It follows the kernel's code, faults included, and
// shares none with the tools' reader, so that tests can hold the one against the other.
#pragma once

#include "board/device_tree.hpp"

namespace lp55::fakes {

/// A child of a multi-led node. Currents are in 0.1 mA.
struct SubLed {
    unsigned output = 0;
    unsigned colour = 0;
    unsigned current = 0; ///< What the patched driver gives it. The stock driver does not keep it.
};

/// The kernel's struct lp55xx_led_config: one child of the chip's node.
struct LedConfig {
    std::optional<std::string> name;
    std::string default_trigger;
    unsigned output = 0; ///< The parser leaves it at 0 for a multi-led node.
    unsigned current = 0;
    unsigned max_current = 0;
    std::vector<SubLed> parts;

    bool is_multicolour() const { return parts.size() > 1; }
};

struct PlatformData {
    std::vector<LedConfig> leds;
    std::optional<std::string> label;
    unsigned charge_pump_mode = 0;
    bool needs_external_clock = false;
};

/// Throws Error with the reason if the driver's probe would refuse the node.
PlatformData read_platform_data(const DtNode& chip);

} // namespace lp55::fakes
