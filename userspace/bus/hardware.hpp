// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"

#include <cerrno>
#include <cstdlib>

namespace lp55 {

/// lp55fake sets this, since its user believes that no real chip is in reach.
inline constexpr const char* no_hardware_variable = "LP55_NO_HARDWARE";

inline bool may_use_hardware() {
    const char* value = std::getenv(no_hardware_variable);
    return value == nullptr || *value == '\0';
}

inline void check_may_use_hardware() {
    if (!may_use_hardware())
        throw Error(
            "lp55fake fakes only sysfs, and this would reach real hardware; for I2C and USB, "
            "put 'lp55vm --usb --driver none --' before the command",
            ENODEV);
}

} // namespace lp55
