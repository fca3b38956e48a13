// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mce/daemon/names.hpp"

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

struct DBusConnection;
struct DBusMessage;

/// As much of libdbus as we need: messages with one argument at most.
namespace lp55::dbus {

using mce::names::Endpoint;
using Dictionary = std::map<std::string, std::string>;
/// An argument of a message: nothing, "s", "b", "i", "as" or "a{ss}". Object paths are read as
/// strings, and so are the values of an "a{sv}".
using Value = std::variant<std::monostate, std::string, bool, std::int32_t,
                           std::vector<std::string>, Dictionary>;

class Message {
public:
    /// Takes over one reference.
    explicit Message(DBusMessage* message);

    bool is_call() const;
    bool expects_reply() const;
    /// Whether it is the bus's own word that it did not deliver the call with this serial number.
    bool refuses(const std::string& caller, std::uint32_t serial) const;
    std::uint32_t serial() const;
    bool is_signal(const Endpoint& endpoint, const char* member) const;
    /// Each is empty if the message has none.
    std::string sender() const;
    std::string path() const;
    std::string interface() const;
    std::string member() const;
    std::string signature() const;
    /// The first argument, if it is of a type that Value can hold.
    Value value() const;

private:
    friend class Connection;
    std::shared_ptr<DBusMessage> message_;
};

/// The contents of /etc/machine-id, as the bus would give them.
std::string machine_id();

enum class Bus { system, session };

/// Failures are thrown as Error.
class Connection {
public:
    explicit Connection(Bus bus);

    /// Readable when receive() may have something.
    int fd() const;
    /// Does not wait. Empty when all is read.
    std::optional<Message> receive();
    bool has_message() const;

    /// EEXIST if someone else has it, and EACCES if the bus's policy forbids it.
    void own(const char* name);
    std::string unique_name() const;
    /// From now on it receives a copy of each message that a match rule selects, and may send none.
    void become_monitor(const std::vector<std::string>& rules);
    /// Asks for all signals of one sender.
    void subscribe(const char* sender);
    /// Asks for a signal, whether or not its sender is there yet.
    void subscribe(const char* sender, const Endpoint& endpoint, const char* member,
                   const std::string& first_argument = "");

    /// Waits some seconds for the answer. ENOENT if nobody has the name, ENOSYS if its owner has
    /// no such method, and EACCES if the bus's policy forbids the call.
    Value call(const char* name, const Endpoint& endpoint, const char* member,
               const Value& argument = {});
    /// Makes a call that wants no reply, and returns its serial number.
    std::uint32_t notify(const char* name, const Endpoint& endpoint, const char* member);
    void reply(const Message& call, const Value& value = {});
    void refuse(const Message& call, const char* error_name, const std::string& text);
    void emit(const Endpoint& endpoint, const char* member, const Value& value);

private:
    void add_match(const std::string& rule);
    Message call(const Message& question);
    void send(const Message& message);

    std::shared_ptr<DBusConnection> connection_;
};

} // namespace lp55::dbus
