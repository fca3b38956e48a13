// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "base/error.hpp"
#include "harness/vhost/guest_memory.hpp"

#include <cerrno>
#include <cstring>

namespace lp55::harness {

/// Copies a structure out of bytes that someone else wrote.
template <typename Value>
Value read_as(std::span<const std::uint8_t> bytes, std::size_t offset = 0) {
    if (offset > bytes.size() || bytes.size() - offset < sizeof(Value))
        throw Error("vhost-user: a message or buffer is too short", EPROTO);
    Value value;
    std::memcpy(&value, bytes.data() + offset, sizeof(Value));
    return value;
}

/// The device's side of a split virtqueue. Host and guest are both little-endian.
class Virtqueue {
public:
    struct Request {
        std::uint16_t head;
        std::vector<std::span<std::uint8_t>> buffers;
    };

    /// The three parts of the ring, as QEMU's addresses.
    struct Layout {
        std::uint64_t descriptors = 0;
        std::uint64_t used = 0;
        std::uint64_t available = 0;
    };

    explicit Virtqueue(const GuestMemory& memory) : memory_(&memory) {}

    std::uint16_t size = 0;
    Layout layout;
    std::uint16_t next_available = 0;

    std::vector<Request> take_requests();
    void complete(const Request& request, std::uint32_t bytes_written);

private:
    std::vector<std::span<std::uint8_t>> follow_chain(std::uint16_t head) const;

    const GuestMemory* memory_;
};

} // namespace lp55::harness
