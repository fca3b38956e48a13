// SPDX-License-Identifier: GPL-2.0-only
#include "patterns/daemon/service.hpp"

#include "base/strings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace lp55::mce {
namespace {

using dbus::Value;

constexpr const char* bus_name = "org.freedesktop.DBus";
constexpr names::Endpoint bus_endpoint{"/org/freedesktop/DBus", "org.freedesktop.DBus"};
constexpr std::array<std::string_view, 3> display_names{"on", "dimmed", "off"};

std::string to_string(Display display) {
    return std::string(display_names.at(static_cast<std::size_t>(display)));
}

const std::string& text(const Value& value) {
    return std::get<std::string>(value);
}

/// Makes a method with no result.
template <typename Action>
auto doing(Action action) {
    return [action](const Value& argument) {
        action(argument);
        return Value();
    };
}

} // namespace

Display parse_display(std::string_view text) {
    const auto* found = std::ranges::find(display_names, lower_case(text));
    if (found == display_names.end())
        throw UsageError(fmt::format("the display is on, dimmed or off; not '{}'", text));
    return static_cast<Display>(found - display_names.begin());
}

SystemState parse_system_state(std::string_view text) {
    const auto state = lower_case(text);
    if (state == "actdead")
        return SystemState::acting_dead;
    for (const char* other : {"user", "boot", "shutdown", "reboot"})
        if (state == other)
            return SystemState::user;
    throw UsageError(fmt::format("the state is user or actdead; not '{}'", text));
}

Service::Service(dbus::Connection& bus, Notifier& notifier, bool as_mce,
                 std::function<void(const std::string&)> log)
    : bus_(bus), notifier_(notifier), as_mce_(as_mce), log_(std::move(log)) {
    add_led_methods();
    add_own_methods();
    if (as_mce) {
        add_display_methods();
        bus.own(names::mce);
    } else {
        bus.subscribe(names::mce, names::mce_signals, "display_status_ind");
        bus.subscribe(bus_name, bus_endpoint, "NameOwnerChanged", names::mce);
    }
    bus.subscribe(names::dsme, names::dsme_signals, "state_change_ind");
    bus.subscribe(bus_name, bus_endpoint, "NameOwnerChanged", names::dsme);
    bus.own(names::daemon);
    ask_peer(names::mce);
    ask_peer(names::dsme);
}

void Service::add_led_methods() {
    const auto add = [&](std::string_view name, std::string_view takes, auto action) {
        methods_.push_back({names::mce_requests, name, takes, "", doing(action)});
    };
    add("req_led_pattern_activate", "s",
        [this](const Value& name) { set_active(text(name), true); });
    add("req_led_pattern_deactivate", "s",
        [this](const Value& name) { set_active(text(name), false); });
    add("req_led_enable", "",
        [this](const Value&) { notifier_.arbiter().circumstances.led_enabled = true; });
    add("req_led_disable", "",
        [this](const Value&) { notifier_.arbiter().circumstances.led_enabled = false; });
    add("req_led_pattern_enable", "s",
        [this](const Value& name) { notifier_.arbiter().switched_off.erase(text(name)); });
    add("req_led_pattern_disable", "s", [this](const Value& name) {
        for (const Pattern* pattern : notifier_.arbiter().patterns())
            if (pattern->name == text(name))
                notifier_.arbiter().switched_off.insert(pattern->name);
    });
    methods_.push_back({names::mce_requests, "get_led_patterns", "", "as", [this](const Value&) {
                            std::vector<std::string> all;
                            for (const Pattern* pattern : notifier_.arbiter().patterns())
                                all.push_back(pattern->name);
                            return all;
                        }});
    methods_.push_back(
        {names::mce_requests, "get_led_pattern_disabled", "s", "b", [this](const Value& name) {
             return notifier_.arbiter().switched_off.contains(text(name));
         }});
}

void Service::add_display_methods() {
    for (const auto& request : {std::pair{"req_display_state_on", Display::on},
                                {"req_display_state_dim", Display::dimmed},
                                {"req_display_state_off", Display::off}})
        methods_.push_back({names::mce_requests, request.first, "", "",
                            doing([this, request](const Value&) { set_display(request.second); })});
    methods_.push_back({names::mce_requests, "get_display_status", "", "s", [this](const Value&) {
                            return to_string(notifier_.arbiter().circumstances.display);
                        }});
}

void Service::add_own_methods() {
    const auto add = [&](std::string_view name, std::string_view takes, auto action) {
        methods_.push_back({names::daemon_requests, name, takes, "", doing(action)});
    };
    add("set_display", "s",
        [this](const Value& state) { set_display(parse_display(text(state))); });
    add("set_system_state", "s", [this](const Value& state) {
        notifier_.arbiter().circumstances.state = parse_system_state(text(state));
    });
    add("fade_keyboard", "i", [this](const Value& value) {
        const std::int32_t level = std::get<std::int32_t>(value);
        if (level < 0 || level > 255)
            throw UsageError(fmt::format("a level is from 0 to 255; not {}", level));
        notifier_.fade_keyboard(static_cast<Level>(level));
    });
    methods_.push_back({names::daemon_requests, "get_status", "", "a{ss}",
                        [this](const Value&) { return status(); }});
}

void Service::serve() {
    // Looking at the device once in a while keeps a flood of calls from starving it.
    constexpr int most_at_once = 64;
    for (int count = 0; count < most_at_once; ++count) {
        const auto message = bus_.receive();
        if (!message)
            break;
        if (message->is_call())
            answer(*message);
        else
            hear(*message);
    }
    publish();
}

void Service::publish() {
    notifier_.update();
    for (const auto& [name, is_active] : notifier_.arbiter().take_changes())
        bus_.emit(names::mce_signals,
                  is_active ? "led_pattern_activated_ind" : "led_pattern_deactivated_ind", name);
}

void Service::answer(const dbus::Message& call) {
    if (call.member() == "Introspect")
        return bus_.reply(call, introspect(call.path()));
    const auto method = std::ranges::find_if(methods_, [&](const Method& each) {
        return each.name == call.member() && each.endpoint.path == call.path() &&
               (call.interface().empty() || each.endpoint.interface == call.interface());
    });
    if (method == methods_.end())
        return bus_.refuse(call, "org.freedesktop.DBus.Error.UnknownMethod",
                           fmt::format("lp55d has no method {} at {}", call.member(), call.path()));
    try {
        if (call.signature() != method->takes)
            throw UsageError(fmt::format("{} takes the signature '{}'; not '{}'", method->name,
                                         method->takes, call.signature()));
        const Value result = method->answer(call.value());
        // When the caller has its answer, the LED shows it.
        publish();
        bus_.reply(call, result);
    } catch (const UsageError& error) {
        bus_.refuse(call, "org.freedesktop.DBus.Error.InvalidArgs", error.what());
    } catch (const Error& error) {
        bus_.refuse(call, "org.freedesktop.DBus.Error.Failed", error.what());
    }
}

void Service::hear(const dbus::Message& signal) {
    if (signal.is_signal(names::mce_signals, "display_status_ind"))
        follow_display(signal.value());
    else if (signal.is_signal(names::dsme_signals, "state_change_ind"))
        follow_state(signal.value());
    else if (signal.is_signal(bus_endpoint, "NameOwnerChanged") && signal.sender() == bus_name)
        ask_peer(text(signal.value()));
}

/// A peer sends a signal only for a change, so it is asked when either of us starts.
void Service::ask_peer(const std::string& name) {
    try {
        if (name == names::dsme)
            follow_state(bus_.call(names::dsme, names::dsme_requests, "get_state"));
        else if (!as_mce_)
            follow_display(bus_.call(names::mce, names::mce_requests, "get_display_status"));
    } catch (const Error& error) {
        if (error.code() != ENOENT)
            log_(error.what());
    }
}

void Service::follow_display(const Value& value) {
    // Sailfish has further states, all of which count as off.
    if (const auto* state = std::get_if<std::string>(&value))
        set_display(*state == "on" || *state == "dimmed" ? parse_display(*state) : Display::off);
}

void Service::follow_state(const Value& value) {
    if (const auto* state = std::get_if<std::string>(&value))
        notifier_.arbiter().circumstances.state =
            *state == "ACTDEAD" ? SystemState::acting_dead : SystemState::user;
}

void Service::set_display(Display display) {
    if (std::exchange(notifier_.arbiter().circumstances.display, display) != display && as_mce_)
        bus_.emit(names::mce_signals, "display_status_ind", to_string(display));
}

void Service::set_active(const std::string& name, bool active) {
    // MCE answers such a request normally too.
    if (!notifier_.arbiter().set_active(name, active))
        log_(fmt::format("there is no pattern '{}'", name.substr(0, 100)));
}

dbus::Dictionary Service::status() {
    const Arbiter& arbiter = notifier_.arbiter();
    std::vector<std::string> active;
    for (const Pattern* pattern : arbiter.patterns())
        if (arbiter.is_active(pattern->name))
            active.push_back(pattern->name);
    const auto list = [](const auto& each) { return join({each.begin(), each.end()}, ";"); };
    const Circumstances& now = arbiter.circumstances;
    return {{"shown", notifier_.shown()},
            {"active", list(active)},
            {"disabled", list(arbiter.switched_off)},
            {"unplayable", list(arbiter.unplayable)},
            {"display", to_string(now.display)},
            {"state", now.state == SystemState::user ? "user" : "actdead"},
            {"led", now.led_enabled ? "on" : "off"},
            {"keyboard", std::to_string(notifier_.keyboard_level())},
            {"device", notifier_.device() != nullptr ? notifier_.device()->name() : ""},
            {"trouble", notifier_.trouble()}};
}

std::string Service::introspect(const std::string& path) const {
    const auto argument = [](std::string_view type, const char* direction) {
        return type.empty() ? ""
                            : fmt::format(R"(<arg type="{}" direction="{}"/>)", type, direction);
    };
    std::string xml;
    std::set<std::string> children;
    const std::string folder = path == "/" ? path : path + "/";
    for (const auto& endpoint : {names::mce_requests, names::mce_signals, names::daemon_requests}) {
        const std::string_view place = endpoint.path;
        if (place.starts_with(folder))
            children.emplace(split(place.substr(folder.size()), '/').front());
        if (place != path)
            continue;
        xml += fmt::format("<interface name=\"{}\">\n", endpoint.interface);
        for (const Method& method : methods_)
            if (method.endpoint.path == path)
                xml += fmt::format("<method name=\"{}\">{}{}</method>\n", method.name,
                                   argument(method.takes, "in"), argument(method.gives, "out"));
        for (const char* signal : {"led_pattern_activated_ind", "led_pattern_deactivated_ind"})
            if (path == names::mce_signals.path)
                xml += fmt::format("<signal name=\"{}\"><arg type=\"s\"/></signal>\n", signal);
        xml += "</interface>\n";
    }
    for (const auto& child : children)
        xml += fmt::format("<node name=\"{}\"/>\n", child);
    return "<node>\n" + xml + "</node>\n";
}

} // namespace lp55::mce
