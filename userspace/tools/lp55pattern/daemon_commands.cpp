// SPDX-License-Identifier: GPL-2.0-only
// The commands that talk to lp55d.
#include "base/problem.hpp"
#include "base/suggestion.hpp"
#include "base/values.hpp"
#include "mce/daemon/service.hpp"
#include "report/json.hpp"
#include "tools/cli/console.hpp"
#include "tools/lp55pattern/actions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::pattern_commands {
namespace {

namespace names = mce::names;

class Client {
public:
    explicit Client(const cli::Arguments& arguments)
        : bus_(arguments.has("session") ? dbus::Bus::session : dbus::Bus::system) {}

    dbus::Value call(const names::Endpoint& endpoint, const char* member,
                     const dbus::Value& argument = {}) {
        try {
            return bus_.call(names::daemon, endpoint, member, argument);
        } catch (const Error& error) {
            if (error.code() == ENOENT)
                throw Error({Diag::daemon_not_running, "lp55d is not running on this bus"}, ENOENT);
            if (error.code() == EACCES)
                throw Error("the D-Bus policy allows only root and the group lp55 to call lp55d",
                            EACCES);
            throw;
        }
    }

    dbus::Dictionary status() {
        return std::get<dbus::Dictionary>(call(names::daemon_requests, "get_status"));
    }

private:
    dbus::Connection bus_;
};

std::vector<std::string> names_in(const std::string& list) {
    const auto parts = list.empty() ? std::vector<std::string_view>() : split(list, ';');
    return {parts.begin(), parts.end()};
}

/// lp55d answers as MCE does, which is the same for a name that it does not know.
void request(Client& client, const cli::Arguments& arguments, const char* member) {
    const auto known =
        std::get<std::vector<std::string>>(client.call(names::mce_requests, "get_led_patterns"));
    for (const auto& name : arguments.operands())
        if (std::ranges::count(known, name) == 0)
            throw Error({Diag::undefined_pattern, fmt::format("lp55d has no pattern '{}'", name),
                         did_you_mean(name, {known.begin(), known.end()})});
    for (const auto& name : arguments.operands())
        client.call(names::mce_requests, member, name);
}

void require_names(const cli::Arguments& arguments) {
    if (arguments.operands().empty())
        throw UsageError(
            {Diag::usage, "missing pattern name", "run 'lp55pattern list' to see the names"});
}

} // namespace

int activate(const cli::Arguments& arguments, const Host& /*host*/) {
    require_names(arguments);
    Client client(arguments);
    request(client, arguments, "req_led_pattern_activate");
    auto state = client.status();
    for (const auto& name : arguments.operands())
        if (std::ranges::count(names_in(state["unplayable"]), name) > 0)
            cli::report(Severity::warning,
                        {Diag::exceeds_stock_slot,
                         name + " cannot be shown on this device; it requires the patched driver"});
    if (!state["trouble"].empty())
        cli::report(Severity::warning,
                    {Diag::daemon_trouble, "no pattern can be shown: " + state["trouble"]});
    return 0;
}

int deactivate(const cli::Arguments& arguments, const Host& /*host*/) {
    require_names(arguments);
    Client client(arguments);
    request(client, arguments, "req_led_pattern_deactivate");
    return 0;
}

int status(const cli::Arguments& arguments, const Host& /*host*/) {
    if (!arguments.operands().empty())
        throw UsageError("status takes no argument");
    auto state = Client(arguments).status();
    std::string text;
    Json json = Json::object({});
    for (const std::string key : {"shown", "active", "disabled", "unplayable", "display", "state",
                                  "led", "keyboard", "device", "trouble"}) {
        const std::string& value = state[key];
        const bool is_list = key == "active" || key == "disabled" || key == "unplayable";
        json.add({{key, is_list             ? Json::array(names_in(value))
                        : key == "keyboard" ? Json(parse_unsigned(value).value_or(0))
                        : value.empty()     ? Json()
                                            : Json(value)}});
        if (!value.empty() || key == "shown" || key == "active")
            text += fmt::format(
                "{:11} {}\n", key,
                value.empty() ? "none" : printable(is_list ? join(names_in(value), ", ") : value));
    }
    if (arguments.has("json"))
        cli::print_json(json);
    else
        cli::print(text);
    return 0;
}

int set(const cli::Arguments& arguments, const Host& /*host*/) {
    const auto words = arguments.operands();
    const auto what = words.size() == 2 ? lower_case(words[0]) : "";
    const auto value = words.size() == 2 ? lower_case(words[1]) : "";
    const auto level = parse_level(value);
    if (what == "display") {
        mce::parse_display(value);
        Client(arguments).call(names::daemon_requests, "set_display", value);
    } else if (what == "state") {
        mce::parse_system_state(value);
        Client(arguments).call(names::daemon_requests, "set_system_state", value);
    } else if (what == "led" && (value == "on" || value == "off")) {
        Client(arguments).call(names::mce_requests,
                               value == "on" ? "req_led_enable" : "req_led_disable");
    } else if (what == "keyboard" && level) {
        Client(arguments).call(names::daemon_requests, "fade_keyboard",
                               static_cast<std::int32_t>(*level));
    } else {
        throw UsageError("wrong arguments; usage: set display on|dimmed|off, set state "
                         "user|actdead, set led on|off, or set keyboard LEVEL (0 to 255)");
    }
    return 0;
}

} // namespace lp55::pattern_commands
