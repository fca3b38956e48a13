// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "patterns/daemon/names.hpp"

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
/// Nothing, "s", "b", "i", "as" or "a{ss}".
using Value = std::variant<std::monostate, std::string, bool, std::int32_t,
                           std::vector<std::string>, Dictionary>;

class Message {
public:
    /// Takes over one reference.
    explicit Message(DBusMessage* message);

    bool is_call() const;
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
    /// Asks for a signal, whether or not its sender is there yet.
    void subscribe(const char* sender, const Endpoint& endpoint, const char* member,
                   const std::string& first_argument = "");

    /// Waits some seconds for the answer. ENOENT if nobody has the name, and EACCES if the bus's
    /// policy forbids the call.
    Value call(const char* name, const Endpoint& endpoint, const char* member,
               const Value& argument = {});
    void reply(const Message& call, const Value& value = {});
    void refuse(const Message& call, const char* error_name, const std::string& text);
    void emit(const Endpoint& endpoint, const char* member, const Value& value);

private:
    void send(const Message& message);

    std::shared_ptr<DBusConnection> connection_;
};

} // namespace lp55::dbus
