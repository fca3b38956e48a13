// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/capabilities.hpp"

#include <memory>

namespace lp55::rpbp {

/// How long the answer to a command may take. The bridge gives up on its I2C bus after 100 ms.
inline constexpr Duration answer_timeout = std::chrono::seconds(2);

/// A conversation with an RPBridge, which may be shared with other processes.
///
/// Each turn on the pipe begins with a HELLO. The bridge answers in order, so whatever comes before
/// that answer was meant for someone else, even if it bears the number of our next command.
class Bridge {
public:
    /// Greets the bridge and asks what it can do. The clock must outlive this object.
    Bridge(std::unique_ptr<BytePipe> pipe, Clock& clock);

    const std::string& serial() const { return identity_.serial; }
    const Identity& identity() const { return identity_; }
    const Capabilities& capabilities() const { return capabilities_; }

    /// Returns the bytes that follow the status. A command is never sent twice.
    ///
    /// Throws BridgeError if the bridge says no. After any other Error, such as ETIMEDOUT for no
    /// answer or EBADMSG for a damaged one, the command may or may not have been carried out. The
    /// next one starts afresh.
    Bytes command(Subsystem subsystem, std::uint8_t opcode, ByteView arguments = {});

    /// Like command(), in one round trip: it greets only after a failure. An answer that another
    /// process left behind, for the same command with the same number, may pass for ours. So this
    /// is for a stream of commands that return nothing, each of which outdates the last.
    void stream_command(Subsystem subsystem, std::uint8_t opcode, ByteView arguments);

    /// Makes all the commands in `work` one turn. See BytePipe::exclusively().
    void exclusively(const std::function<void()>& work);

private:
    enum class Link {
        in_step,
        unknown, ///< Someone else may have used it.
        stalled, ///< The bridge may be waiting for the rest of a frame.
    };

    enum class Handshake { each_turn, after_failure };

    Bytes carry_out(Subsystem subsystem, std::uint8_t opcode, ByteView arguments,
                    Handshake greeting);
    Frame greet();
    Frame request(Bytes payload, Handshake greeting = Handshake::each_turn);
    Frame exchange(const Frame& question, Type answer_type, Duration timeout);

    std::unique_ptr<BytePipe> pipe_;
    Clock* clock_;
    Decoder decoder_;
    Bytes hello_;
    Link link_ = Link::unknown;
    bool has_turn_ = false;
    std::uint16_t sequence_ = 0;
    Identity identity_;
    Capabilities capabilities_;
};

} // namespace lp55::rpbp
