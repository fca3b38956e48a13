// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/strips/spi_strip.hpp"

#include "base/problem.hpp"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <cerrno>

namespace lp55::pixels {
namespace {

constexpr std::array<std::uint8_t, 4> pulses_of_two_bits{0x88, 0x8c, 0xc8, 0xcc};

} // namespace

SpiStrip::SpiStrip(std::unique_ptr<SpiPort> port, const LedType& type, std::size_t count)
    : ByteStrip(*type.chip, type.layout->name, count), port_(std::move(port)),
      hertz_(static_cast<std::uint32_t>(std::chrono::seconds(1) / type.chip->zero_high)),
      latch_size_(static_cast<std::size_t>(type.chip->reset / (8 * type.chip->zero_high)) + 1) {
    check_led_count(count, max_leds, type, "SPI");
}

void SpiStrip::send_bytes(Bytes channels) {
    // There is a latch in front too, as some controllers idle high.
    Bytes wave(latch_size_);
    for (const unsigned byte : channels)
        for (const unsigned shift : {6U, 4U, 2U, 0U})
            wave.push_back(pulses_of_two_bits[byte >> shift & 3U]);
    wave.resize(wave.size() + latch_size_);
    try {
        port_->transfer(wave, hertz_);
    } catch (const Error& error) {
        if (error.code() != EMSGSIZE)
            throw;
        throw Error({Diag::device_error, error.what(),
                     fmt::format("a frame is one transfer of {} bytes, so put spidev.bufsiz={} on "
                                 "the kernel's command line",
                                 wave.size(), std::bit_ceil(wave.size()))},
                    EMSGSIZE);
    }
}

} // namespace lp55::pixels
