// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/usb/subsystem.hpp"

#include <map>

namespace lp55::fakes {

/// What an RPBridge's firmware does with the bytes that reach it. SYS is built in.
class BridgeFirmware {
public:
    explicit BridgeFirmware(Clock& clock) : clock_(&clock), started_(clock.now()) {}

    void install(rpbp::Subsystem number, std::unique_ptr<BridgeSubsystem> subsystem);
    /// Forgets the host, and any frame that was begun.
    void power_on();

    /// Returns the answers to the frames that these bytes complete.
    std::vector<rpbp::Frame> receive(ByteView bytes);

    /// The serial number, as in the USB descriptor.
    static std::string serial();

    /// The longest request that it advertises, and takes.
    std::size_t max_msg_len = rpbp::longest_payload;

private:
    std::optional<rpbp::Frame> answer(const rpbp::Frame& frame);
    rpbp::Frame answer_request(const rpbp::Frame& request);
    BridgeReply serve_sys(std::uint8_t opcode, ByteView arguments);
    rpbp::Frame reply_to(const rpbp::Frame& frame, rpbp::Type type, Bytes payload,
                         std::uint8_t flags = 0);
    rpbp::Frame complain(const rpbp::FrameError& complaint);
    std::uint64_t microseconds();

    Clock* clock_;
    Duration started_;
    std::map<rpbp::Subsystem, std::unique_ptr<BridgeSubsystem>> subsystems_;
    rpbp::Decoder decoder_{rpbp::Decoder::AfterBadCrc::drop_frame};
    bool greeted_ = false;
    std::uint16_t errors_sent_ = 0;
};

} // namespace lp55::fakes
