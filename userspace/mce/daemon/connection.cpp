// SPDX-License-Identifier: GPL-2.0-only
#include "mce/daemon/connection.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"

#include <dbus/dbus.h>
#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::dbus {
namespace {

class Failure {
public:
    Failure() { dbus_error_init(&error_); }
    Failure(const Failure&) = delete;
    Failure& operator=(const Failure&) = delete;
    ~Failure() { dbus_error_free(&error_); }

    DBusError* get() { return &error_; }

    void throw_if_set(const std::string& action) const {
        if (dbus_error_is_set(&error_) == 0)
            return;
        const std::string_view name = error_.name;
        const bool is_absent =
            name == DBUS_ERROR_SERVICE_UNKNOWN || name == DBUS_ERROR_NAME_HAS_NO_OWNER;
        const int code = is_absent                                                ? ENOENT
                         : name.starts_with("org.freedesktop.DBus.Error.Unknown") ? ENOSYS
                         : name == DBUS_ERROR_ACCESS_DENIED                       ? EACCES
                                                                                  : EIO;
        throw Error(fmt::format("{}: {}", action, error_.message), code);
    }

private:
    DBusError error_{};
};

std::string text_of(const char* text) {
    return text != nullptr ? text : "";
}

/// libdbus ends the process if it is given anything but UTF-8.
void append_text(DBusMessageIter& iterator, std::string text) {
    if (dbus_validate_utf8(text.c_str(), nullptr) == 0)
        std::ranges::replace_if(
            text, [](char c) { return (c & 0x80) != 0; }, '?');
    const char* characters = text.c_str();
    dbus_message_iter_append_basic(&iterator, DBUS_TYPE_STRING, &characters);
}

template <typename Fill>
void append_container(DBusMessageIter& outer, int type, const char* signature, Fill fill) {
    DBusMessageIter inner;
    dbus_message_iter_open_container(&outer, type, signature, &inner);
    fill(inner);
    dbus_message_iter_close_container(&outer, &inner);
}

Message with_value(DBusMessage* message, const Value& value) {
    Message owner(message);
    DBusMessageIter iterator;
    dbus_message_iter_init_append(message, &iterator);
    if (const auto* text = std::get_if<std::string>(&value)) {
        append_text(iterator, *text);
    } else if (const auto* flag = std::get_if<bool>(&value)) {
        const dbus_bool_t wide = *flag ? 1 : 0;
        dbus_message_iter_append_basic(&iterator, DBUS_TYPE_BOOLEAN, &wide);
    } else if (const auto* number = std::get_if<std::int32_t>(&value)) {
        dbus_message_iter_append_basic(&iterator, DBUS_TYPE_INT32, number);
    } else if (const auto* list = std::get_if<std::vector<std::string>>(&value)) {
        append_container(iterator, DBUS_TYPE_ARRAY, "s", [&](DBusMessageIter& items) {
            for (const auto& item : *list)
                append_text(items, item);
        });
    } else if (const auto* dictionary = std::get_if<Dictionary>(&value)) {
        append_container(iterator, DBUS_TYPE_ARRAY, "{ss}", [&](DBusMessageIter& items) {
            for (const auto& item : *dictionary)
                append_container(items, DBUS_TYPE_DICT_ENTRY, nullptr, [&](DBusMessageIter& pair) {
                    append_text(pair, item.first);
                    append_text(pair, item.second);
                });
        });
    }
    return owner;
}

template <typename Basic>
Basic take(DBusMessageIter& iterator) {
    Basic value{};
    dbus_message_iter_get_basic(&iterator, &value);
    dbus_message_iter_next(&iterator);
    return value;
}

bool has_more(DBusMessageIter& iterator) {
    return dbus_message_iter_get_arg_type(&iterator) != DBUS_TYPE_INVALID;
}

DBusMessageIter inside(DBusMessageIter& outer) {
    DBusMessageIter inner;
    dbus_message_iter_recurse(&outer, &inner);
    dbus_message_iter_next(&outer);
    return inner;
}

/// Takes a string, or a variant with a string or a number in it.
std::string take_as_text(DBusMessageIter& iterator) {
    DBusMessageIter value = iterator;
    if (dbus_message_iter_get_arg_type(&value) == DBUS_TYPE_VARIANT)
        value = inside(iterator);
    switch (dbus_message_iter_get_arg_type(&value)) {
    case DBUS_TYPE_STRING:
        return take<const char*>(value);
    case DBUS_TYPE_BOOLEAN:
    case DBUS_TYPE_UINT32:
        return std::to_string(take<std::uint32_t>(value));
    case DBUS_TYPE_DOUBLE:
        return fmt::to_string(take<double>(value));
    default:
        return "";
    }
}

} // namespace

std::string machine_id() {
    Failure failure;
    const std::unique_ptr<char, decltype(&dbus_free)> id(
        dbus_try_get_local_machine_id(failure.get()), dbus_free);
    failure.throw_if_set("cannot read the machine ID");
    return id.get();
}

Message::Message(DBusMessage* message) {
    if (message == nullptr)
        throw std::bad_alloc();
    message_.reset(message, dbus_message_unref);
}

bool Message::is_call() const {
    return dbus_message_get_type(message_.get()) == DBUS_MESSAGE_TYPE_METHOD_CALL;
}

bool Message::expects_reply() const {
    return dbus_message_get_no_reply(message_.get()) == 0;
}

bool Message::refuses(const std::string& caller, std::uint32_t serial) const {
    return dbus_message_get_type(message_.get()) == DBUS_MESSAGE_TYPE_ERROR &&
           sender() == mce::names::bus && dbus_message_get_reply_serial(message_.get()) == serial &&
           text_of(dbus_message_get_destination(message_.get())) == caller;
}

std::uint32_t Message::serial() const {
    return dbus_message_get_serial(message_.get());
}

bool Message::is_signal(const Endpoint& endpoint, const char* member) const {
    return dbus_message_is_signal(message_.get(), endpoint.interface, member) != 0;
}

std::string Message::sender() const {
    return text_of(dbus_message_get_sender(message_.get()));
}

std::string Message::path() const {
    return text_of(dbus_message_get_path(message_.get()));
}

std::string Message::interface() const {
    return text_of(dbus_message_get_interface(message_.get()));
}

std::string Message::member() const {
    return text_of(dbus_message_get_member(message_.get()));
}

std::string Message::signature() const {
    return text_of(dbus_message_get_signature(message_.get()));
}

Value Message::value() const {
    DBusMessageIter iterator;
    dbus_message_iter_init(message_.get(), &iterator);
    const auto types = signature();
    if (types.starts_with("s"))
        return std::string(take<const char*>(iterator));
    if (types.starts_with("b"))
        return take<dbus_bool_t>(iterator) != 0;
    if (types.starts_with("i"))
        return take<std::int32_t>(iterator);
    if (types.starts_with("as") || types.starts_with("ao")) {
        std::vector<std::string> list;
        for (auto items = inside(iterator); has_more(items);)
            list.emplace_back(take<const char*>(items));
        return list;
    }
    if (!types.starts_with("a{ss}") && !types.starts_with("a{sv}"))
        return {};
    Dictionary dictionary;
    for (auto items = inside(iterator); has_more(items);) {
        auto pair = inside(items);
        const std::string key = take<const char*>(pair);
        dictionary[key] = take_as_text(pair);
    }
    return dictionary;
}

Connection::Connection(Bus bus) {
    Failure failure;
    DBusConnection* connection = dbus_bus_get_private(
        bus == Bus::system ? DBUS_BUS_SYSTEM : DBUS_BUS_SESSION, failure.get());
    failure.throw_if_set(fmt::format("cannot connect to the D-Bus {} bus",
                                     bus == Bus::system ? "system" : "session"));
    dbus_connection_set_exit_on_disconnect(connection, 0);
    connection_.reset(connection, [](DBusConnection* each) {
        dbus_connection_close(each);
        dbus_connection_unref(each);
    });
}

int Connection::fd() const {
    int fd = -1;
    dbus_connection_get_unix_fd(connection_.get(), &fd);
    return fd;
}

bool Connection::has_message() const {
    return dbus_connection_get_dispatch_status(connection_.get()) == DBUS_DISPATCH_DATA_REMAINS;
}

std::optional<Message> Connection::receive() {
    dbus_connection_read_write(connection_.get(), 0);
    if (dbus_connection_get_is_connected(connection_.get()) == 0)
        throw Error("the D-Bus connection was closed", ECONNRESET);
    DBusMessage* message = dbus_connection_pop_message(connection_.get());
    return message != nullptr ? std::optional(Message(message)) : std::nullopt;
}

void Connection::own(const char* name) {
    Failure failure;
    const int result =
        dbus_bus_request_name(connection_.get(), name, DBUS_NAME_FLAG_DO_NOT_QUEUE, failure.get());
    failure.throw_if_set(fmt::format("cannot acquire the D-Bus name {}", name));
    if (result != DBUS_REQUEST_NAME_REPLY_PRIMARY_OWNER)
        throw Error({Diag::daemon_trouble,
                     fmt::format("the D-Bus name {} is owned by another program", name)},
                    EEXIST);
}

void Connection::subscribe(const char* sender, const Endpoint& endpoint, const char* member,
                           const std::string& first_argument) {
    auto rule = fmt::format("type='signal',sender='{}',path='{}',interface='{}',member='{}'",
                            sender, endpoint.path, endpoint.interface, member);
    if (!first_argument.empty())
        rule += fmt::format(",arg0='{}'", first_argument);
    add_match(rule);
}

void Connection::subscribe(const char* sender) {
    add_match(fmt::format("type='signal',sender='{}'", sender));
}

void Connection::add_match(const std::string& rule) {
    Failure failure;
    dbus_bus_add_match(connection_.get(), rule.c_str(), failure.get());
    failure.throw_if_set("cannot add a D-Bus match rule for " + rule);
}

std::string Connection::unique_name() const {
    return text_of(dbus_bus_get_unique_name(connection_.get()));
}

void Connection::become_monitor(const std::vector<std::string>& rules) {
    const Message question =
        with_value(dbus_message_new_method_call(DBUS_SERVICE_DBUS, DBUS_PATH_DBUS,
                                                DBUS_INTERFACE_MONITORING, "BecomeMonitor"),
                   rules);
    DBusMessageIter iterator;
    dbus_message_iter_init_append(question.message_.get(), &iterator);
    const std::uint32_t flags = 0;
    dbus_message_iter_append_basic(&iterator, DBUS_TYPE_UINT32, &flags);
    call(question);
}

Value Connection::call(const char* name, const Endpoint& endpoint, const char* member,
                       const Value& argument) {
    return call(with_value(
                    dbus_message_new_method_call(name, endpoint.path, endpoint.interface, member),
                    argument))
        .value();
}

Message Connection::call(const Message& question) {
    constexpr int patience_ms = 10'000;
    dbus_message_set_auto_start(question.message_.get(), 0);
    Failure failure;
    DBusMessage* answer = dbus_connection_send_with_reply_and_block(
        connection_.get(), question.message_.get(), patience_ms, failure.get());
    failure.throw_if_set(fmt::format("{} failed", question.member()));
    return Message(answer);
}

std::uint32_t Connection::notify(const char* name, const Endpoint& endpoint, const char* member) {
    const Message message(
        dbus_message_new_method_call(name, endpoint.path, endpoint.interface, member));
    dbus_message_set_no_reply(message.message_.get(), 1);
    dbus_message_set_auto_start(message.message_.get(), 0);
    send(message);
    return message.serial();
}

void Connection::send(const Message& message) {
    dbus_connection_send(connection_.get(), message.message_.get(), nullptr);
    dbus_connection_flush(connection_.get());
}

void Connection::reply(const Message& call, const Value& value) {
    if (call.expects_reply())
        send(with_value(dbus_message_new_method_return(call.message_.get()), value));
}

void Connection::refuse(const Message& call, const char* error_name, const std::string& text) {
    if (call.expects_reply())
        send(with_value(dbus_message_new_error(call.message_.get(), error_name, nullptr), text));
}

void Connection::emit(const Endpoint& endpoint, const char* member, const Value& value) {
    send(with_value(dbus_message_new_signal(endpoint.path, endpoint.interface, member), value));
}

} // namespace lp55::dbus
