// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/daemon/connection.hpp"
#include "mce/daemon/power.hpp"

namespace lp55::mce {

/// Asks UPower. Returns nothing if it is not running, or knows no battery.
std::optional<PowerState> read_upower(dbus::Connection& bus);

} // namespace lp55::mce
