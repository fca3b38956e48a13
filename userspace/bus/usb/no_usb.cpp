// SPDX-License-Identifier: GPL-2.0-only
// Takes the place of usb_pipe.cpp when LP55_USB is off.
#include "base/problem.hpp"
#include "bus/usb/usb_pipe.hpp"

#include <cerrno>

namespace lp55 {

std::vector<std::string> list_usb_bridges() {
    return {};
}

std::unique_ptr<BytePipe> open_usb_bridge(const std::string& /*serial*/) {
    throw Error({Diag::bus_error, "this program was built without USB support",
                 "access the chip through sysfs or i2c:BUS:ADDR, or rebuild with LP55_USB=ON"},
                ENOTSUP);
}

} // namespace lp55
