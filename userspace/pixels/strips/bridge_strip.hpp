// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/bridge_leds.hpp"
#include "pixels/strips/byte_strip.hpp"

namespace lp55::pixels {

/// A strip on an RPBridge. It is sent the span that has changed, or after a failure all of it.
///
/// The firmware turns RGB into GRB and drops white, but it leaves GRB as it is. So every type goes
/// as "GRB", in the order of its wire: three RGBW LEDs fill four of the bridge's pixels.
class BridgeStrip final : public ByteStrip {
public:
    /// Leaves the strip dark. Throws Error: ENOTSUP if the bridge has no LED output, EINVAL if it
    /// cannot hold so many.
    BridgeStrip(std::shared_ptr<rpbp::Bridge> bridge, Clock& clock, const LedType& type,
                std::size_t count);

    void clear() override;

private:
    void send_bytes(Bytes channels) override;
    void restore_configuration();

    rpbp::BridgeLeds leds_;
    Pause reset_; ///< Some chips need a longer latch than the firmware's.
    std::size_t pixels_;
    Bytes shown_; ///< Empty if a failure has left that unknown.
};

} // namespace lp55::pixels
