// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/byte_pipe.hpp"

#include <memory>

namespace lp55 {

/// The serials of the RPBridges that are plugged in, sorted, even of those that we may not open.
/// Empty on a machine with no USB.
std::vector<std::string> list_usb_bridges();

/// Opens the bridge with this serial, in either case and with or without its "RPB-"; or, if
/// `serial` is empty, the only one. Throws Error: ENOENT if there is none, ENOTUNIQ if there are
/// several, EACCES without permission.
///
/// The pipe keeps other processes out only during a call. It waits a minute for its turn, and then
/// throws EBUSY, as it does at once if a kernel driver has the bridge.
std::unique_ptr<BytePipe> open_usb_bridge(const std::string& serial);

} // namespace lp55
