// SPDX-License-Identifier: GPL-2.0-only
#include "device/device.hpp"

#include "board/current_limit.hpp"

#include <array>
#include <cerrno>

namespace lp55 {

std::string_view to_string(Route route) {
    constexpr std::array names{"stock driver", "patched driver", "I2C", "USB"};
    return names.at(static_cast<std::size_t>(route));
}

Unsupported::Unsupported(const std::string& message) : Error(message, EOPNOTSUPP) {}

void Device::set_current(Led led, Current current, std::optional<Current> users_limit) {
    check_current(board(), led, current, users_limit);
    write_current(led, current);
}

} // namespace lp55
