// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"

#include <string>

namespace lp55 {

/// Hears one kind of the kernel's events, so that no timer has to look.
class UeventWatch {
public:
    /// `action` is such as "unbind" or "change". Where the kernel's events cannot be had, or sysfs
    /// is a fake, it never hears anything and has no descriptor.
    explicit UeventWatch(std::string_view action);

    /// Readable after such an event, and after no other.
    int fd() const { return socket_.get(); }
    /// Takes an event, and tells whether it is about the device at this sysfs path.
    bool take_event_for(const std::string& path) const;
    /// Takes an event, and tells whether it is about a device of this class.
    bool take_event_of(const std::string& subsystem) const;

private:
    UniqueFd socket_;
};

} // namespace lp55
