// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "pixels/strips/byte_strip.hpp"
#include "pixels/strips/spidev.hpp"

namespace lp55::pixels {

/// A strip whose data line is an SPI controller's MOSI. Each frame is one transfer.
///
/// One SPI bit lasts as long as the chip's 0 is high; a 0 is sent as 1000, and a 1 as 1100. Every
/// byte thus ends low, and a controller that pauses between bytes stretches no pulse.
class SpiStrip final : public ByteStrip {
public:
    static constexpr std::size_t max_leds = 65535;

    SpiStrip(std::unique_ptr<SpiPort> port, const LedType& type, std::size_t count);

private:
    void send_bytes(Bytes channels) override;

    std::unique_ptr<SpiPort> port_;
    std::uint32_t hertz_;
    std::size_t latch_size_;
};

} // namespace lp55::pixels
