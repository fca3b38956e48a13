// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/strips/ddp_strip.hpp"

#include "base/strings.hpp"

#include <fmt/format.h>

#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>

namespace lp55::pixels {
namespace {

namespace ddp {
constexpr std::uint8_t version_1 = 0x40;
constexpr std::uint8_t push = 0x01;
constexpr std::uint8_t rgb = 1 << 3;
constexpr std::uint8_t rgbw = 3 << 3;
constexpr std::uint8_t bits_8 = 3;
constexpr std::uint8_t bits_16 = 4;
constexpr std::uint8_t default_output = 1;
constexpr std::uint8_t last_sequence = 15;
/// This fits an Ethernet frame, and is a whole number of LEDs of any type.
constexpr std::size_t max_data = 1440;
} // namespace ddp

UniqueFd connect_udp(const DdpAddress& address) {
    addrinfo hints{};
    hints.ai_socktype = SOCK_DGRAM;
    hints.ai_flags = AI_NUMERICSERV;
    addrinfo* found = nullptr;
    if (const int result =
            getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found);
        result != 0)
        throw Error({Diag::no_device,
                     fmt::format("cannot resolve the DDP host '{}': {}", printable(address.host),
                                 gai_strerror(result)),
                     "check the name, or give an IP address"});
    const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);

    // UDP cannot tell which address answers, and most receivers listen on IPv4 alone.
    int code = EAFNOSUPPORT;
    for (const int family : {AF_INET, AF_INET6})
        for (const addrinfo* each = found; each != nullptr; each = each->ai_next) {
            if (each->ai_family != family)
                continue;
            UniqueFd fd(socket(family, SOCK_DGRAM | SOCK_CLOEXEC, 0));
            if (fd && connect(fd.get(), each->ai_addr, each->ai_addrlen) == 0)
                return fd;
            code = errno;
        }
    throw errno_error("cannot connect to " + printable(address.name()), code);
}

} // namespace

DdpStrip::DdpStrip(const DdpAddress& address, const LedType& type, std::size_t count,
                   WarningHandler warn)
    // It is the receiver that puts the channels in the strip's order.
    : ByteStrip(*type.chip, type.layout->has_white() ? "RGBW" : "RGB", count),
      name_(printable(address.name())), socket_(connect_udp(address)),
      data_type_((type.layout->has_white() ? ddp::rgbw : ddp::rgb) |
                 (type.chip->has_16_bits ? ddp::bits_16 : ddp::bits_8)),
      warn_(std::move(warn)) {}

void DdpStrip::send_bytes(Bytes channels) {
    for (std::size_t offset = 0; offset < channels.size(); offset += ddp::max_data) {
        const auto data =
            ByteView(channels).subspan(offset, std::min(ddp::max_data, channels.size() - offset));
        const bool is_last = offset + data.size() == channels.size();
        sequence_ = static_cast<std::uint8_t>(sequence_ % ddp::last_sequence + 1);
        Bytes packet{static_cast<std::uint8_t>(ddp::version_1 | (is_last ? ddp::push : 0)),
                     sequence_, data_type_, ddp::default_output};
        for (const std::size_t byte :
             {offset >> 24, offset >> 16, offset >> 8, offset, data.size() >> 8, data.size()})
            packet.push_back(static_cast<std::uint8_t>(byte));
        packet.insert(packet.end(), data.begin(), data.end());
        send_packet(packet);
    }
    // A single frame would otherwise never hear of a refusal.
    int code = 0;
    socklen_t length = sizeof code;
    if (getsockopt(socket_.get(), SOL_SOCKET, SO_ERROR, &code, &length) == 0 && code != 0)
        handle_error(code);
}

/// A failure may be the answer to an earlier packet, and then this one has not been sent.
void DdpStrip::send_packet(ByteView packet) {
    for (int attempt = 0; attempt < 2; ++attempt) {
        if (TEMP_FAILURE_RETRY(::send(socket_.get(), packet.data(), packet.size(), 0)) >= 0)
            return;
        handle_error(errno);
    }
}

void DdpStrip::handle_error(int code) {
    const Error error = errno_error("cannot send to " + name_, code);
    constexpr std::array passing{ECONNREFUSED, EHOSTDOWN,   EHOSTUNREACH,
                                 ENETDOWN,     ENETUNREACH, ENOBUFS};
    if (std::ranges::find(passing, code) == passing.end())
        throw Error(error);
    if (!std::exchange(has_warned_, true))
        warn_({Diag::no_device, error.what(), "check the address, and that the receiver is on"});
}

} // namespace lp55::pixels
