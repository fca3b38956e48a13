// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"

#include <string>

namespace lp55 {

/// Hears from the kernel when a driver lets go of a device, so that no timer has to look.
class UnbindWatch {
public:
    /// Where the kernel's events cannot be had, it never hears anything.
    UnbindWatch();

    /// Readable after any device has been unbound, and after no other event.
    int fd() const { return socket_.get(); }
    /// Takes an event, and tells whether it is about the device at this sysfs path.
    bool take_event_for(const std::string& path) const;

private:
    UniqueFd socket_;
};

} // namespace lp55
