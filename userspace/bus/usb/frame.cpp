// SPDX-License-Identifier: GPL-2.0-only
#include "bus/usb/frame.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::rpbp {
namespace {

namespace offset {
constexpr std::size_t version = 1;
constexpr std::size_t type = 2;
constexpr std::size_t flags = 3;
constexpr std::size_t channel = 4;
constexpr std::size_t sequence = 6;
constexpr std::size_t length = 8;
constexpr std::size_t microseconds = 12;
} // namespace offset

std::optional<Status> fault_in_header(ByteView header) {
    constexpr unsigned contradiction = flag::more_fragments | flag::last_fragment;
    const unsigned flags = header[offset::flags];
    if (header[offset::version] != major_version || (flags & flag::reserved) != 0 ||
        (flags & contradiction) == contradiction)
        return Status::protocol_error;
    if (get32(header, offset::length) > longest_payload)
        return Status::wrong_size;
    return std::nullopt;
}

} // namespace

void put16(Bytes& bytes, std::size_t value) {
    bytes.push_back(static_cast<std::uint8_t>(value));
    bytes.push_back(static_cast<std::uint8_t>(value >> 8));
}

void put32(Bytes& bytes, std::uint32_t value) {
    put16(bytes, value);
    put16(bytes, value >> 16);
}

std::uint16_t get16(ByteView bytes, std::size_t at) {
    return static_cast<std::uint16_t>(bytes[at] | bytes[at + 1] << 8);
}

std::uint32_t get32(ByteView bytes, std::size_t at) {
    return get16(bytes, at) | std::uint32_t{get16(bytes, at + 2)} << 16;
}

std::uint32_t crc32c(ByteView bytes) {
    constexpr std::uint32_t reflected_polynomial = 0x82f63b78;
    std::uint32_t crc = ~0U;
    for (const std::uint8_t byte : bytes) {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit)
            crc = crc >> 1 ^ ((crc & 1) != 0 ? reflected_polynomial : 0);
    }
    return ~crc;
}

Bytes encode(const Frame& frame) {
    if (frame.payload.size() > longest_payload)
        throw Error(
            {Diag::limit_exceeded,
             fmt::format("frame too long for the USB bridge: {1} bytes (the maximum is {0})",
                         longest_payload, frame.payload.size())},
            EMSGSIZE);
    Bytes bytes{magic, major_version, static_cast<std::uint8_t>(frame.type), frame.flags};
    put16(bytes, frame.channel);
    put16(bytes, frame.sequence);
    put32(bytes, static_cast<std::uint32_t>(frame.payload.size()));
    put32(bytes, frame.microseconds);
    bytes.insert(bytes.end(), frame.payload.begin(), frame.payload.end());
    put32(bytes, crc32c(bytes));
    return bytes;
}

Bytes FrameError::payload() const {
    Bytes bytes{static_cast<std::uint8_t>(status)};
    put16(bytes, channel);
    put16(bytes, sequence);
    put16(bytes, text.size());
    bytes.insert(bytes.end(), text.begin(), text.end());
    return bytes;
}

std::optional<FrameError> FrameError::from_payload(ByteView payload) {
    constexpr std::size_t text_offset = 7;
    if (payload.size() < text_offset || payload.size() - text_offset < get16(payload, 5))
        return std::nullopt;
    const auto words = payload.subspan(text_offset, get16(payload, 5));
    return FrameError{
        Status{payload[0]}, get16(payload, 1), get16(payload, 3), {words.begin(), words.end()}};
}

void Decoder::feed(ByteView bytes) {
    buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(start_));
    start_ = 0;
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
}

std::optional<std::variant<Frame, FrameError>> Decoder::next() {
    while (start_ < buffer_.size() && buffer_[start_] != magic)
        ++start_;
    const auto bytes = ByteView(buffer_).subspan(start_);
    if (bytes.size() < header_size)
        return std::nullopt;
    if (const auto fault = fault_in_header(bytes)) {
        ++start_;
        return FrameError{*fault};
    }

    const std::size_t checked = header_size + get32(bytes, offset::length);
    if (bytes.size() < checked + crc_size)
        return std::nullopt;
    const auto channel = get16(bytes, offset::channel);
    const auto sequence = get16(bytes, offset::sequence);
    if (crc32c(bytes.first(checked)) != get32(bytes, checked)) {
        start_ += policy_ == AfterBadCrc::drop_frame ? checked + crc_size : 1;
        return FrameError{Status::bad_crc, channel, sequence};
    }

    start_ += checked + crc_size;
    const auto payload = bytes.first(checked).subspan(header_size);
    return Frame{.type = Type{bytes[offset::type]},
                 .flags = bytes[offset::flags],
                 .channel = channel,
                 .sequence = sequence,
                 .microseconds = get32(bytes, offset::microseconds),
                 .payload = {payload.begin(), payload.end()}};
}

bool Decoder::abandon_frame() {
    if (start_ == buffer_.size())
        return false;
    ++start_;
    return true;
}

} // namespace lp55::rpbp
