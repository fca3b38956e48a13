// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/problem.hpp"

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
            {Diag::no_hardware,
             "I2C and USB access is refused under lp55fake, because it would reach real hardware",
             "use lp55vm to emulate I2C and USB"},
            ENODEV);
}

} // namespace lp55
