// SPDX-License-Identifier: GPL-2.0-only
#include "bus/usb/bridge_leds.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::rpbp {
namespace {

constexpr std::uint8_t only_output = 0;
constexpr std::size_t info_size = 8;
constexpr std::size_t write_overhead = 5; // Subsystem, opcode, output and offset.
constexpr std::size_t max_in_16_bits = 0xffff;

constexpr std::uint8_t number(LedOpcode opcode) {
    return static_cast<std::uint8_t>(opcode);
}

} // namespace

LedInfo BridgeLeds::info() {
    const Bytes info = bridge_->command(Subsystem::led, number(LedOpcode::get_info));
    if (info.size() < info_size)
        throw malformed_answer("its description of the LEDs is truncated");
    return {info[0], info[1], PixelFormat{info[2]}, get16(info, 4), get16(info, 6)};
}

void BridgeLeds::configure(PixelFormat format, std::size_t pixels) {
    if (pixels > max_in_16_bits)
        throw Error(
            {Diag::limit_exceeded, fmt::format("too many pixels for a USB bridge: {}", pixels)},
            EINVAL);
    Bytes arguments{only_output, static_cast<std::uint8_t>(format)};
    put16(arguments, pixels);
    bridge_->command(Subsystem::led, number(LedOpcode::configure), arguments);
}

void BridgeLeds::write(std::size_t offset, ByteView bytes) {
    if (offset > max_in_16_bits || bytes.size() > max_in_16_bits - offset)
        throw Error({Diag::limit_exceeded,
                     fmt::format("too much LED data for a USB bridge (the maximum is {} bytes)",
                                 max_in_16_bits)},
                    EINVAL);
    // A limit that leaves no room at all is for the Bridge to report.
    const std::size_t room =
        std::max(bridge_->capabilities().max_msg_len, write_overhead + 1) - write_overhead;
    bridge_->exclusively([&] {
        do {
            const ByteView chunk = bytes.first(std::min(room, bytes.size()));
            Bytes arguments{only_output};
            put16(arguments, offset);
            std::ranges::copy(chunk, std::back_inserter(arguments));
            bridge_->stream_command(Subsystem::led, number(LedOpcode::write), arguments);
            offset += chunk.size();
            bytes = bytes.subspan(chunk.size());
        } while (!bytes.empty());
    });
}

void BridgeLeds::clear() {
    bridge_->command(Subsystem::led, number(LedOpcode::clear), Bytes{only_output});
}

} // namespace lp55::rpbp
