// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/device_arguments.hpp"

#include "tools/cli/board_arguments.hpp"
#include "tools/cli/program_arguments.hpp"

namespace lp55::cli {

std::vector<Option> with_device_options(const std::vector<Option>& others) {
    std::vector<Option> options{
        {"device", "DEVICE",
         "the chip to use: a sysfs name such as 2-0032 or its path, i2c:BUS:ADDR, or "
         "usb[:SERIAL]:ADDR (default: the only chip in sysfs)"},
        {chip_option.name, chip_option.value_name,
         "the chip type, for I2C or USB access: lp5521, lp5523, lp55231, lp5562 or lp5569 "
         "(default: the board's, or else lp5523)"},
        board_option(),
        {"force", "", "use an I2C address even if a kernel driver is bound to it"},
        {"max-current", "MA",
         "the maximum current in mA for LEDs whose maximum the board does not define (default: 5)"},
        {"allow-overcurrent", "",
         "turn LEDs on even if their current is already set above their rating; this can destroy "
         "them"},
        dimming_option};
    options.insert(options.end(), others.begin(), others.end());
    return options;
}

DeviceChoice device_choice(const Arguments& arguments) {
    return {.device = arguments.value("device").value_or(""),
            .chip = chip(arguments),
            .board = board_tree(arguments),
            .force = arguments.has("force"),
            .currents = {arguments.current("max-current"), arguments.has("allow-overcurrent")},
            .dimming = dimming(arguments)};
}

} // namespace lp55::cli
