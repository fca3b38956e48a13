// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lp55::harness {

/// A verb and its arguments.
///
/// The host sends one request at a time. The guest ends each with "ok VALUE..." or
/// "error ERRNO TEXT", and sends one "ok" of its own when it has booted.
///
///     enter DIR         share the host's working directory, and go there
///     setenv NAME VALUE
///     read PATH | write PATH VALUE | list PATH | exists PATH
///     insmod PATH | rmmod NAME
///     run COMMAND...       "ok" has the exit status
///
/// During "run" the guest sends "stdout DATA" and "stderr DATA". It asks for input with "hungry",
/// and the host answers "stdin DATA", with no data for the end.
using Packet = std::vector<std::string>;

/// Carries packets between the host and the guest's init.
class Channel {
public:
    explicit Channel(UniqueFd fd) : fd_(std::move(fd)) {}

    int fd() const { return fd_.get(); }
    void send(const Packet& packet) const;

    /// Takes what has arrived, waiting if nothing has. False if the other end is gone.
    bool fill();
    /// The next packet, if all of it has been taken.
    std::optional<Packet> next();

private:
    UniqueFd fd_;
    std::string received_;
};

} // namespace lp55::harness
