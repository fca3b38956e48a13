// SPDX-License-Identifier: GPL-2.0-only
#include "tools/cli/device_arguments.hpp"

#include "base/strings.hpp"
#include "board/current_limit.hpp"
#include "tools/cli/program_arguments.hpp"

#include <fmt/core.h>

namespace lp55::cli {

std::vector<Option> with_device_options(const std::vector<Option>& others) {
    std::vector<Option> options{
        {"device", "DEVICE",
         "a sysfs name such as 2-0032 or its path, i2c:BUS:ADDR, or usb[:SERIAL]:ADDR; by default "
         "the only chip in sysfs"},
        {chip_option.name, chip_option.value_name,
         "over I2C or USB: lp5521, lp5523 (the default), lp55231, lp5562 or lp5569"},
        {"board", "BOARD", "over I2C or USB, the LEDs' names and limits: n900, sparkfun or plain"},
        {"force", "", "use an I2C address even if a kernel driver owns it"},
        {"max-current", "MA", "what the LEDs can bear, where the board does not say (5)"}};
    options.insert(options.end(), others.begin(), others.end());
    return options;
}

DeviceChoice device_choice(const Arguments& arguments) {
    const auto board = arguments.value("board");
    return {arguments.value("device").value_or(""), read_options(arguments).chip,
            board ? &find_board(*board) : nullptr, arguments.has("force"), max_current(arguments)};
}

std::optional<Current> max_current(const Arguments& arguments) {
    const auto text = arguments.value("max-current");
    return text ? std::optional(to_current(*text, "--max-current")) : std::nullopt;
}

Current to_current(std::string_view text, std::string_view what) {
    if (const auto current = parse_current(text))
        return *current;
    throw UsageError(
        fmt::format("{} takes milliamps from 0 to 25.5, in steps of 0.1; not '{}'", what, text));
}

std::string describe(const Device& device) {
    return fmt::format("{} {}, {}", device.chip().title, printable(device.name()),
                       to_string(device.route()));
}

} // namespace lp55::cli
