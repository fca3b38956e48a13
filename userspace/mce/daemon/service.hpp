// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/daemon/mce_monitor.hpp"
#include "mce/daemon/notifier.hpp"
#include "mce/daemon/power.hpp"

#include <array>
#include <functional>

namespace lp55::mce {

/// Reads "on", "dimmed" or "off". Throws UsageError.
Display parse_display(std::string_view text);
/// Reads any of DSME's states, in any case. Throws UsageError.
SystemState parse_system_state(std::string_view text);

/// A Notifier on D-Bus. Documentation/mce.md lists the members.
class Service {
public:
    struct Setup {
        dbus::Bus bus;
        bool as_mce; ///< Take MCE's name. Otherwise, follow its display and the requests to it.
        std::function<void(const std::string&)> log;
        /// Called before each update of the device, with what UPower has last said, if it runs.
        std::function<void(const std::optional<PowerState>&)> before_update;
        bool follows_upower;
    };

    Service(Setup setup, Notifier& notifier);

    /// One of these becomes readable when there is something to serve.
    std::array<int, 2> fds() const;
    /// Whether there is something to serve that has been read already.
    bool has_message() const;

    /// Deals with all that has come, brings the device up to date, and sends the signals.
    void serve();

private:
    struct Method {
        names::Endpoint endpoint;
        std::string_view name;
        std::string_view takes; ///< Signatures.
        std::string_view gives;
        std::function<dbus::Value(const dbus::Value&)> answer;
    };

    void add_led_methods();
    void add_display_methods();
    void add_own_methods();
    const Method* find_method(const dbus::Message& call) const;
    void follow_call_to_mce(const dbus::Message& call);
    void answer(const dbus::Message& call);
    void hear(const dbus::Message& signal);
    void ask_peer(const std::string& name);
    void follow_display(const dbus::Value& value);
    void follow_state(const dbus::Value& value);
    void set_display(Display display);
    void set_active(const std::string& name, bool active);
    void publish();
    dbus::Dictionary status();
    std::string introspect(const std::string& path) const;

    Setup setup_;
    dbus::Connection bus_;
    Notifier& notifier_;
    std::optional<MceMonitor> monitor_;
    std::optional<PowerState> upower_;
    bool is_upower_stale_ = false;
    std::vector<Method> methods_;
};

} // namespace lp55::mce
