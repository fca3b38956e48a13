// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "patterns/daemon/connection.hpp"
#include "patterns/daemon/notifier.hpp"

#include <functional>

namespace lp55::mce {

/// Reads "on", "dimmed" or "off". Throws UsageError.
Display parse_display(std::string_view text);
/// Reads any of DSME's states, in any case. Throws UsageError.
SystemState parse_system_state(std::string_view text);

/// A Notifier on D-Bus. Documentation/daemon.md lists the members.
class Service {
public:
    /// Takes our name, and MCE's if asked. Otherwise it follows MCE's display.
    Service(dbus::Connection& bus, Notifier& notifier, bool as_mce,
            std::function<void(const std::string&)> log);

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

    dbus::Connection& bus_;
    Notifier& notifier_;
    bool as_mce_;
    std::function<void(const std::string&)> log_;
    std::vector<Method> methods_;
};

} // namespace lp55::mce
