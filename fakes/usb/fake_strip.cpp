// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/usb/fake_strip.hpp"

#include <algorithm>
#include <utility>

namespace lp55::fakes {
namespace {

using namespace rpbp;

constexpr std::uint8_t data_pin = 14;
constexpr Duration byte_time = std::chrono::microseconds(10); // At 800 kHz.
constexpr std::size_t write_header = 3;

bool has_right_size(LedOpcode opcode, std::size_t size) {
    if (opcode == LedOpcode::write)
        return size >= write_header;
    return size == (opcode == LedOpcode::configure ? 4U : 1U);
}

} // namespace

BridgeReply FakeStrip::serve(std::uint8_t opcode, ByteView arguments) {
    if (const auto refusal = std::exchange(refusal_, std::nullopt))
        return {*refusal};
    if (LedOpcode{opcode} > LedOpcode::clear)
        return {Status::not_found};
    if (LedOpcode{opcode} == LedOpcode::get_info)
        return info(arguments);
    const Status status = change(LedOpcode{opcode}, arguments);
    if (status == Status::ok)
        shift_out();
    return {status};
}

void FakeStrip::advertise(Capabilities& capabilities) const {
    if (max_pixels == 0)
        return;
    capabilities.features.emplace_back("led.ws2812");
    capabilities.led.push_back({0, data_pin, max_pixels, "ws2812"});
}

void FakeStrip::power_on() {
    configure(PixelFormat::grb, 1);
}

BridgeReply FakeStrip::info(ByteView arguments) const {
    if (!arguments.empty())
        return {Status::wrong_size};
    if (max_pixels == 0)
        return {Status::ok, Bytes(8)};
    Bytes result{1, data_pin, static_cast<std::uint8_t>(format_), 0};
    put16(result, buffer_.size() / bytes_per_pixel(format_));
    put16(result, max_pixels);
    return {Status::ok, result};
}

Status FakeStrip::change(LedOpcode opcode, ByteView arguments) {
    if (max_pixels == 0)
        return Status::not_supported;
    if (!has_right_size(opcode, arguments.size()))
        return Status::wrong_size;
    if (arguments[0] != 0)
        return Status::not_found;
    if (opcode == LedOpcode::configure)
        return configure(PixelFormat{arguments[1]}, get16(arguments, 2));
    if (opcode == LedOpcode::write)
        return write(get16(arguments, 1), arguments.subspan(write_header));
    std::ranges::fill(buffer_, 0);
    return Status::ok;
}

Status FakeStrip::configure(PixelFormat format, std::size_t pixels) {
    if (format > PixelFormat::grbw || pixels == 0 || pixels > max_pixels)
        return Status::invalid;
    format_ = format;
    buffer_.assign(pixels * bytes_per_pixel(format), 0);
    return Status::ok;
}

Status FakeStrip::write(std::size_t offset, ByteView bytes) {
    if (offset + bytes.size() > buffer_.size())
        return Status::invalid;
    std::ranges::copy(bytes, buffer_.data() + offset);
    return Status::ok;
}

void FakeStrip::shift_out() {
    const std::size_t green = format_ == PixelFormat::rgb ? 1 : 0;
    Bytes wire;
    for (std::size_t at = 0; at < buffer_.size(); at += bytes_per_pixel(format_))
        for (const std::size_t channel : {green, 1 - green, std::size_t{2}})
            wire.push_back(buffer_[at + channel]);
    clock_->sleep(byte_time * static_cast<int>(wire.size()) + led_latch);
    latched_.push_back({clock_->now(), std::move(wire)});
}

} // namespace lp55::fakes
