// SPDX-License-Identifier: GPL-2.0-only
#include "harness/guest/channel.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55::harness {

// On the wire, each field is "LENGTH:BYTES", and a newline ends the packet.

void Channel::send(const Packet& packet) const {
    std::string bytes;
    for (const auto& field : packet)
        bytes += fmt::format("{}:{}", field.size(), field);
    write_all(fd(), "the channel between host and guest", bytes + '\n');
}

bool Channel::fill() {
    const auto more = read_some(fd());
    received_ += more;
    return !more.empty();
}

std::optional<Packet> Channel::next() {
    Packet packet;
    std::string_view rest = received_;
    while (!rest.starts_with('\n')) {
        const auto colon = rest.find(':');
        if (colon == std::string_view::npos)
            return std::nullopt;
        const auto length = parse_unsigned(rest.substr(0, colon));
        if (!length)
            throw Error("the channel between host and guest lost synchronization", EPROTO);
        rest.remove_prefix(colon + 1);
        if (rest.size() < *length)
            return std::nullopt;
        packet.emplace_back(rest.substr(0, *length));
        rest.remove_prefix(*length);
    }
    received_.erase(0, received_.size() - rest.size() + 1);
    return packet;
}

} // namespace lp55::harness
