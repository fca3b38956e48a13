// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/mce_monitor.hpp"

#include <fmt/format.h>

#include <utility>

namespace lp55::mce {
namespace {

constexpr const char* marker = "GetId";

} // namespace

MceMonitor::MceMonitor(dbus::Bus bus, dbus::Connection& own,
                       std::function<void(const std::string&)> log)
    : monitor_(bus), own_(own), log_(std::move(log)) {
    monitor_.become_monitor(
        {fmt::format("type='method_call',destination='{}'", names::mce),
         fmt::format("type='error',sender='{}'", names::bus),
         fmt::format("type='method_call',sender='{}',member='{}'", own.unique_name(), marker)});
    probe_ = own.notify("org.lp55kit.Nobody", names::daemon_requests, "Probe");
}

std::vector<dbus::Message> MceMonitor::take_calls() {
    constexpr int most_at_once = 256;
    const std::string us = own_.unique_name();
    std::vector<dbus::Message> delivered;
    for (int count = 0; count < most_at_once; ++count) {
        const auto message = monitor_.receive();
        if (!message)
            break;
        if (!message->is_call()) {
            reports_every_refusal_ |= message->refuses(us, probe_);
            std::erase_if(held_, [&](const dbus::Message& call) {
                return message->refuses(call.sender(), call.serial());
            });
        } else if (message->sender() != us) {
            held_.push_back(*message);
        } else if (message->member() == marker) {
            release(delivered);
        }
    }
    if (!held_.empty())
        own_.call(names::bus, names::bus_requests, marker);
    return delivered;
}

void MceMonitor::release(std::vector<dbus::Message>& delivered) {
    for (const dbus::Message& call : std::exchange(held_, {}))
        if (call.expects_reply() || reports_every_refusal_)
            delivered.push_back(call);
        else if (!std::exchange(has_warned_, true))
            log_("calls to MCE that expect no reply are ignored, because this bus does not show "
                 "whether its policy allowed them");
}

} // namespace lp55::mce
