// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/service.hpp"

#include "base/strings.hpp"
#include "mce/daemon/upower.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace lp55::mce {
namespace {

using dbus::Value;

constexpr std::string_view peer_interface = "org.freedesktop.DBus.Peer";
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
        throw UsageError(
            fmt::format("invalid display state '{}'; expected on, dimmed or off", text));
    return static_cast<Display>(found - display_names.begin());
}

SystemState parse_system_state(std::string_view text) {
    const auto state = lower_case(text);
    if (state == "actdead")
        return SystemState::acting_dead;
    for (const char* other : {"user", "boot", "shutdown", "reboot"})
        if (state == other)
            return SystemState::user;
    throw UsageError(fmt::format("invalid system state '{}'; expected user or actdead", text));
}

Service::Service(Setup setup, Notifier& notifier)
    : setup_(std::move(setup)), bus_(setup_.bus), notifier_(notifier),
      is_upower_stale_(setup_.follows_upower) {
    const auto watch_owner = [&](const char* name) {
        bus_.subscribe(names::bus, names::bus_requests, "NameOwnerChanged", name);
    };
    add_led_methods();
    add_own_methods();
    if (setup_.as_mce) {
        add_display_methods();
        bus_.own(names::mce);
    } else {
        bus_.subscribe(names::mce, names::mce_signals, "display_status_ind");
        watch_owner(names::mce);
        try {
            monitor_.emplace(setup_.bus, bus_, setup_.log);
        } catch (const Error& error) {
            setup_.log(fmt::format(
                "cannot monitor requests to MCE, because only root may monitor the bus: {}",
                error.what()));
        }
    }
    bus_.subscribe(names::dsme, names::dsme_signals, "state_change_ind");
    watch_owner(names::dsme);
    if (setup_.follows_upower) {
        bus_.subscribe(names::upower);
        watch_owner(names::upower);
    }
    bus_.own(names::daemon);
    ask_peer(names::mce);
    ask_peer(names::dsme);
}

std::array<int, 2> Service::fds() const {
    return {bus_.fd(), monitor_ ? monitor_->connection().fd() : -1};
}

bool Service::has_message() const {
    return bus_.has_message() || (monitor_ && monitor_->connection().has_message());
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
        [this](const Value&) { notifier_.arbiter().context.led_enabled = true; });
    add("req_led_disable", "",
        [this](const Value&) { notifier_.arbiter().context.led_enabled = false; });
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
                            return to_string(notifier_.arbiter().context.display);
                        }});
}

void Service::add_own_methods() {
    const auto add = [&](std::string_view name, std::string_view takes, auto action) {
        methods_.push_back({names::daemon_requests, name, takes, "", doing(action)});
    };
    add("set_display", "s",
        [this](const Value& state) { set_display(parse_display(text(state))); });
    add("set_system_state", "s", [this](const Value& state) {
        notifier_.arbiter().context.state = parse_system_state(text(state));
    });
    add("fade_keyboard", "i", [this](const Value& value) {
        const std::int32_t level = std::get<std::int32_t>(value);
        if (level < 0 || level > 255)
            throw UsageError(fmt::format("level {} is out of range (0 to 255)", level));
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
    for (const auto& call : monitor_ ? monitor_->take_calls() : std::vector<dbus::Message>())
        follow_call_to_mce(call);
    publish();
}

void Service::publish() {
    if (std::exchange(is_upower_stale_, false))
        upower_ = read_upower(bus_);
    setup_.before_update(upower_);
    notifier_.update();
    for (const auto& [name, is_active] : notifier_.arbiter().take_changes())
        bus_.emit(names::mce_signals,
                  is_active ? "led_pattern_activated_ind" : "led_pattern_deactivated_ind", name);
}

const Service::Method* Service::find_method(const dbus::Message& call) const {
    const auto method = std::ranges::find_if(methods_, [&](const Method& each) {
        return each.name == call.member() && each.endpoint.path == call.path() &&
               (call.interface().empty() || each.endpoint.interface == call.interface());
    });
    return method != methods_.end() ? &*method : nullptr;
}

/// MCE answers it. Our own methods are not for those who may only call MCE.
void Service::follow_call_to_mce(const dbus::Message& call) {
    const Method* method = find_method(call);
    if (method != nullptr && method->name.starts_with("req_led_") &&
        call.signature().starts_with(method->takes))
        method->answer(call.value());
}

void Service::answer(const dbus::Message& call) {
    if (call.member() == "Introspect")
        return bus_.reply(call, introspect(call.path()));
    const bool is_for_peer = call.interface() == peer_interface;
    try {
        if (is_for_peer && (call.member() == "Ping" || call.member() == "GetMachineId"))
            return bus_.reply(call, call.member() == "Ping" ? Value() : dbus::machine_id());
        const Method* method = find_method(call);
        if (method == nullptr)
            return bus_.refuse(
                call, "org.freedesktop.DBus.Error.UnknownMethod",
                fmt::format("lp55d has no method {} at {}", call.member(), call.path()));
        if (call.signature() != method->takes)
            throw UsageError(
                fmt::format("wrong arguments for {}: expected the signature '{}', not '{}'",
                            method->name, method->takes, call.signature()));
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
    else if (signal.is_signal(names::bus_requests, "NameOwnerChanged") &&
             signal.sender() == names::bus)
        ask_peer(text(signal.value()));
    else if (signal.path().starts_with(names::upower_requests.path))
        is_upower_stale_ = setup_.follows_upower;
}

/// A peer sends a signal only for a change, so it is asked when either of us starts.
void Service::ask_peer(const std::string& name) {
    try {
        if (name == names::upower)
            is_upower_stale_ = true;
        else if (name == names::dsme)
            follow_state(bus_.call(names::dsme, names::dsme_requests, "get_state"));
        else if (!setup_.as_mce)
            follow_display(bus_.call(names::mce, names::mce_requests, "get_display_status"));
    } catch (const Error& error) {
        // Maemo Leste's DSME has no get_state.
        if (error.code() != ENOENT && error.code() != ENOSYS)
            setup_.log(error.what());
    }
}

void Service::follow_display(const Value& value) {
    // Sailfish has further states, all of which count as off.
    if (const auto* state = std::get_if<std::string>(&value))
        set_display(*state == "on" || *state == "dimmed" ? parse_display(*state) : Display::off);
}

void Service::follow_state(const Value& value) {
    if (const auto* state = std::get_if<std::string>(&value))
        notifier_.arbiter().context.state =
            *state == "ACTDEAD" ? SystemState::acting_dead : SystemState::user;
}

void Service::set_display(Display display) {
    if (std::exchange(notifier_.arbiter().context.display, display) != display && setup_.as_mce)
        bus_.emit(names::mce_signals, "display_status_ind", to_string(display));
}

void Service::set_active(const std::string& name, bool active) {
    // MCE answers such a request normally too.
    if (!notifier_.arbiter().set_active(name, active))
        setup_.log(fmt::format("unknown pattern '{}'", name.substr(0, 100)));
}

dbus::Dictionary Service::status() {
    const Arbiter& arbiter = notifier_.arbiter();
    std::vector<std::string> active;
    for (const Pattern* pattern : arbiter.patterns())
        if (arbiter.is_active(pattern->name))
            active.push_back(pattern->name);
    const auto list = [](const auto& each) { return join({each.begin(), each.end()}, ";"); };
    const SystemContext& now = arbiter.context;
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
    const std::string directory = path == "/" ? path : path + "/";
    for (const auto& endpoint : {names::mce_requests, names::mce_signals, names::daemon_requests}) {
        const std::string_view place = endpoint.path;
        if (place.starts_with(directory))
            children.emplace(split(place.substr(directory.size()), '/').front());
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
