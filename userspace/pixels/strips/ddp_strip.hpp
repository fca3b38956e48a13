// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/file.hpp"
#include "pixels/chains/ddp_address.hpp"
#include "pixels/strips/byte_strip.hpp"

namespace lp55::pixels {

/// A receiver of the Distributed Display Protocol, version 1, over UDP.
class DdpStrip final : public ByteStrip {
public:
    /// Resolves the host's name. If the receiver turns out to be unreachable, `warn` is called once
    /// and the frames go on, since it may only be restarting.
    DdpStrip(const DdpAddress& address, const LedType& type, std::size_t count,
             WarningHandler warn);

    /// Receivers go back to their own effects when no frames come; WLED does after 2.5 seconds.
    std::optional<Duration> refresh_interval() const override { return std::chrono::seconds(1); }

private:
    void send_bytes(Bytes channels) override;
    void send_packet(ByteView packet);
    void handle_error(int code);

    std::string name_;
    UniqueFd socket_;
    std::uint8_t data_type_;
    std::uint8_t sequence_ = 0;
    WarningHandler warn_;
    bool has_warned_ = false;
};

} // namespace lp55::pixels
