// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/daemon/connection.hpp"

#include <functional>

namespace lp55::mce {

/// Watches the calls that other programs make to MCE.
///
/// A monitor also gets those that the bus's policy refuses, each followed by the bus's error. So a
/// call is held until a later call of our own has gone through the bus, with no such error between.
class MceMonitor {
public:
    /// `own` is the daemon's ordinary connection to the same bus. Throws Error if the bus does not
    /// let us monitor it.
    MceMonitor(dbus::Bus bus, dbus::Connection& own, std::function<void(const std::string&)> log);

    const dbus::Connection& connection() const { return monitor_; }

    /// Returns the calls that are now known to have been delivered, in order. It does not wait.
    std::vector<dbus::Message> take_calls();

private:
    void release(std::vector<dbus::Message>& delivered);

    dbus::Connection monitor_;
    dbus::Connection& own_;
    std::function<void(const std::string&)> log_;
    std::vector<dbus::Message> held_;
    /// A call that wants no reply and cannot be delivered. Not every bus reports that.
    std::uint32_t probe_;
    bool reports_every_refusal_ = false;
    bool has_warned_ = false;
};

} // namespace lp55::mce
