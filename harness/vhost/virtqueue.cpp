// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vhost/virtqueue.hpp"

#include <atomic>

#define VIRTIO_RING_NO_LEGACY
#include <linux/virtio_ring.h>

namespace lp55::harness {
namespace {

// Both rings begin with 16 bits of flags and a 16-bit index.
constexpr std::size_t index_offset = 2;
constexpr std::size_t ring_offset = 4;
constexpr std::size_t longest_chain = 16;

} // namespace

std::vector<Virtqueue::Request> Virtqueue::take_requests() {
    const auto ring =
        memory_->at_qemu_address(layout.available, ring_offset + std::size_t{2} * size);
    const auto end = read_as<std::uint16_t>(ring, index_offset);
    std::atomic_thread_fence(std::memory_order_acquire);
    if (static_cast<std::uint16_t>(end - next_available) > size)
        throw Error("vhost-user: more requests than the queue holds", EPROTO);

    std::vector<Request> requests;
    for (; next_available != end; ++next_available) {
        const auto head =
            read_as<std::uint16_t>(ring, ring_offset + std::size_t{2} * (next_available % size));
        requests.push_back({head, follow_chain(head)});
    }
    return requests;
}

std::vector<std::span<std::uint8_t>> Virtqueue::follow_chain(std::uint16_t head) const {
    auto table = memory_->at_qemu_address(layout.descriptors, sizeof(vring_desc) * size);
    auto descriptor = read_as<vring_desc>(table, sizeof(vring_desc) * head);
    if ((descriptor.flags & VRING_DESC_F_INDIRECT) != 0) {
        table = memory_->at_guest_address(descriptor.addr, descriptor.len);
        descriptor = read_as<vring_desc>(table);
    }
    std::vector<std::span<std::uint8_t>> buffers;
    while (buffers.size() < longest_chain) {
        buffers.push_back(memory_->at_guest_address(descriptor.addr, descriptor.len));
        if ((descriptor.flags & VRING_DESC_F_NEXT) == 0)
            return buffers;
        descriptor = read_as<vring_desc>(table, sizeof(vring_desc) * descriptor.next);
    }
    throw Error("vhost-user: unterminated descriptor chain", EPROTO);
}

void Virtqueue::complete(const Request& request, std::uint32_t bytes_written) {
    const auto ring =
        memory_->at_qemu_address(layout.used, ring_offset + sizeof(vring_used_elem) * size);
    auto index = read_as<std::uint16_t>(ring, index_offset);
    const vring_used_elem element{request.head, bytes_written};
    std::memcpy(&ring[ring_offset + sizeof(element) * (index % size)], &element, sizeof(element));
    std::atomic_thread_fence(std::memory_order_release);
    ++index;
    std::memcpy(&ring[index_offset], &index, sizeof(index));
}

} // namespace lp55::harness
