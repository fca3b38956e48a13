// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/bridge_leds.hpp"
#include "fakes/usb/subsystem.hpp"

namespace lp55::fakes {

/// The LED subsystem of a bridge's firmware, and what it sends down its data pin. As in the
/// firmware, nothing else is served while a frame is shifted out: it sleeps on the clock.
class FakeStrip final : public BridgeSubsystem {
public:
    struct Latched {
        Duration time;
        Bytes wire;
    };

    explicit FakeStrip(Clock& clock) : clock_(&clock) {}

    /// The bytes last shifted to the strip: three a pixel, whatever the format. None at first.
    Bytes wire() const { return latched_.empty() ? Bytes{} : latched_.back().wire; }
    /// Every frame that the strip has shown, the oldest first.
    const std::vector<Latched>& latched() const { return latched_; }

    /// The next command gets this answer, and is not carried out.
    void refuse_next(rpbp::Status status) { refusal_ = status; }

    BridgeReply serve(std::uint8_t opcode, ByteView arguments) override;
    void advertise(rpbp::Capabilities& capabilities) const override;
    void power_on() override;

    /// The limit that the firmware was built with. 0 is a build without LEDs.
    unsigned max_pixels = 256;

private:
    BridgeReply info(ByteView arguments) const;
    rpbp::Status change(rpbp::LedOpcode opcode, ByteView arguments);
    rpbp::Status configure(rpbp::PixelFormat format, std::size_t pixels);
    rpbp::Status write(std::size_t offset, ByteView bytes);
    void shift_out();

    Clock* clock_;
    rpbp::PixelFormat format_ = rpbp::PixelFormat::grb;
    Bytes buffer_ = Bytes(3);
    std::vector<Latched> latched_;
    std::optional<rpbp::Status> refusal_;
};

} // namespace lp55::fakes
