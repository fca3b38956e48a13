// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/usb/byte_pipe.hpp"
#include "bus/usb/status.hpp"

#include <optional>
#include <variant>

/// RPBP version 1, the protocol of the RPBridge USB adapter.
namespace lp55::rpbp {

inline constexpr std::uint8_t magic = 0x52;
inline constexpr std::uint8_t major_version = 1;
inline constexpr std::size_t header_size = 16;
inline constexpr std::size_t longest_payload = 4096;
inline constexpr std::size_t crc_size = 4;
inline constexpr std::size_t longest_frame = header_size + longest_payload + crc_size;

enum class Type : std::uint8_t {
    hello,
    capabilities,
    request,
    response,
    stream_data,
    stream_credit,
    event,
    ping,
    pong,
    error,
    reset_channel,
    time_sync,
};

enum class Subsystem : std::uint8_t { sys = 0, i2c = 1, led = 7 };

namespace flag {
inline constexpr std::uint8_t cbor = 0x01;
inline constexpr std::uint8_t compressed = 0x02;
inline constexpr std::uint8_t more_fragments = 0x08;
inline constexpr std::uint8_t last_fragment = 0x10;
inline constexpr std::uint8_t middle_fragment = 0x20;
inline constexpr std::uint8_t reserved = 0xc0;
} // namespace flag

struct Frame {
    Type type{};
    std::uint8_t flags = 0;
    std::uint16_t channel = 0;
    std::uint16_t sequence = 0;
    std::uint32_t microseconds = 0; ///< By the sender's clock.
    Bytes payload{};

    bool operator==(const Frame&) const = default;
};

/// Integers are little-endian. The caller of get16() and get32() sees that the bytes are there.
void put16(Bytes& bytes, std::size_t value);
void put32(Bytes& bytes, std::uint32_t value);
std::uint16_t get16(ByteView bytes, std::size_t at);
std::uint32_t get32(ByteView bytes, std::size_t at);

std::uint32_t crc32c(ByteView bytes);

/// Throws Error (EMSGSIZE) if the payload is too long.
Bytes encode(const Frame& frame);

/// What is wrong with a frame, and which one. This is also the payload of an ERROR frame.
struct FrameError {
    Status status{};
    std::uint16_t channel = 0; ///< Both are 0 if the header itself was bad.
    std::uint16_t sequence = 0;
    std::string text{};

    Bytes payload() const;
    static std::optional<FrameError> from_payload(ByteView payload);

    bool operator==(const FrameError&) const = default;
};

/// Finds the frames in a stream, however it is cut up and whatever lies between them.
class Decoder {
public:
    enum class AfterBadCrc {
        search_inside, ///< The length may be what was damaged, and hide good frames.
        drop_frame,    ///< As the firmware does.
    };

    explicit Decoder(AfterBadCrc policy = AfterBadCrc::search_inside) : policy_(policy) {}

    void feed(ByteView bytes);
    /// Returns nothing when it needs more bytes, and then holds less than one frame.
    std::optional<std::variant<Frame, FrameError>> next();
    /// Stops waiting for the rest of a frame, so that next() searches inside it. Returns false if
    /// none was begun.
    bool abandon_frame();

private:
    AfterBadCrc policy_;
    Bytes buffer_;
    std::size_t start_ = 0;
};

} // namespace lp55::rpbp
