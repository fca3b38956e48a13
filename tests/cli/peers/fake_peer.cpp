// SPDX-License-Identifier: GPL-2.0-only
// usage: fake_peer mce|dsme|old-dsme|upower STATE NEXT
//
// Stands in for another daemon: it tells STATE when it is asked, and changes to NEXT on SIGHUP.
// UPower's states are the numbers of its battery's State property.
#include "base/process.hpp"
#include "mce/daemon/connection.hpp"

#include <dbus/dbus.h>

#include <iostream>

namespace {

using namespace lp55;
namespace names = mce::names;

constexpr const char* battery = "/org/freedesktop/UPower/devices/battery_bq27200_0";

void append(DBusMessageIter& properties, const char* name, const char* type, const void* value) {
    DBusMessageIter entry;
    DBusMessageIter variant;
    dbus_message_iter_open_container(&properties, DBUS_TYPE_DICT_ENTRY, nullptr, &entry);
    dbus_message_iter_append_basic(&entry, DBUS_TYPE_STRING, &name);
    dbus_message_iter_open_container(&entry, DBUS_TYPE_VARIANT, type, &variant);
    dbus_message_iter_append_basic(&variant, *type, value);
    dbus_message_iter_close_container(&entry, &variant);
    dbus_message_iter_close_container(&properties, &entry);
}

/// It uses libdbus itself, so that the types on the bus are UPower's and not our wrapper's.
DBusMessage* upowers_answer(DBusMessage* call, std::uint32_t state) {
    if (dbus_message_has_member(call, "GetAll") != 0 && dbus_message_has_path(call, battery) == 0)
        return dbus_message_new_error(call, DBUS_ERROR_UNKNOWN_OBJECT, "");
    DBusMessage* reply = dbus_message_new_method_return(call);
    const bool lists = dbus_message_has_member(call, "EnumerateDevices") != 0;
    DBusMessageIter top;
    DBusMessageIter items;
    dbus_message_iter_init_append(reply, &top);
    dbus_message_iter_open_container(&top, DBUS_TYPE_ARRAY, lists ? "o" : "{sv}", &items);
    const std::uint32_t type = 2;
    const dbus_bool_t yes = 1;
    const double percentage = 3.5;
    if (lists) {
        dbus_message_iter_append_basic(&items, DBUS_TYPE_OBJECT_PATH, &battery);
    } else {
        append(items, "Type", "u", &type);
        append(items, "PowerSupply", "b", &yes);
        append(items, "State", "u", &state);
        append(items, "Percentage", "d", &percentage);
    }
    dbus_message_iter_close_container(&top, &items);
    return reply;
}

int be_upower(std::uint32_t state, std::uint32_t next) {
    const TerminationSignals signals;
    DBusConnection* bus = dbus_bus_get(DBUS_BUS_SYSTEM, nullptr);
    dbus_bus_request_name(bus, names::upower, 0, nullptr);
    const auto send = [&](DBusMessage* message) {
        dbus_connection_send(bus, message, nullptr);
        dbus_connection_flush(bus);
        dbus_message_unref(message);
    };
    int fd = -1;
    dbus_connection_get_unix_fd(bus, &fd);
    while (dbus_connection_read_write(bus, 0) != 0) {
        while (DBusMessage* message = dbus_connection_pop_message(bus)) {
            if (dbus_message_get_type(message) == DBUS_MESSAGE_TYPE_METHOD_CALL)
                send(upowers_answer(message, state));
            dbus_message_unref(message);
        }
        if (!wait_readable({fd, signals.fd()})[1])
            continue;
        if (signals.take() != SIGHUP)
            break;
        state = next;
        send(dbus_message_new_signal(battery, DBUS_INTERFACE_PROPERTIES, "PropertiesChanged"));
    }
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    const std::vector<std::string> words(argv, argv + argc);
    if (words.at(1) == "upower")
        return be_upower(static_cast<std::uint32_t>(std::stoul(words.at(2))),
                         static_cast<std::uint32_t>(std::stoul(words.at(3))));
    const bool is_mce = words.at(1) == "mce";
    const TerminationSignals signals;
    dbus::Connection bus(dbus::Bus::system);
    bus.own(is_mce ? names::mce : names::dsme);
    for (;;) {
        while (const auto message = bus.receive()) {
            if (message->member() == (is_mce ? "get_display_status" : "get_state")) {
                std::cout << "asked\n" << std::flush;
                if (words.at(1) == "old-dsme")
                    bus.refuse(*message, DBUS_ERROR_UNKNOWN_METHOD, "no such method");
                else
                    bus.reply(*message, words.at(2));
            } else if (message->is_call()) {
                bus.reply(*message);
            }
        }
        if (!wait_readable({bus.fd(), signals.fd()})[1])
            continue;
        if (signals.take() != SIGHUP)
            return 0;
        bus.emit(is_mce ? names::mce_signals : names::dsme_signals,
                 is_mce ? "display_status_ind" : "state_change_ind", words.at(3));
    }
}
