// SPDX-License-Identifier: GPL-2.0-only
#include "harness/vhost/i2c_backend.hpp"

#include <fmt/format.h>

#include <array>
#include <linux/virtio_i2c.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

namespace lp55::harness {

// Not anonymous, since I2cBackend::Message holds these.
inline namespace vhost_user {

enum class Request : std::uint32_t {
    get_features = 1,
    set_features = 2,
    set_owner = 3,
    reset_owner = 4,
    set_mem_table = 5,
    set_vring_num = 8,
    set_vring_addr = 9,
    set_vring_base = 10,
    get_vring_base = 11,
    set_vring_kick = 12,
    set_vring_call = 13,
    set_vring_err = 14,
    get_protocol_features = 15,
    set_protocol_features = 16,
    set_vring_enable = 18,
};

struct Header {
    Request request;
    std::uint32_t flags;
    std::uint32_t size;
};

} // namespace vhost_user

namespace {

constexpr std::uint32_t reply_flags = 0b101; // A reply, in version 1.
constexpr std::size_t max_payload = 4096;
constexpr std::size_t max_files = 8;

// The ring is so small that a write and a read fit only with indirect descriptors (28). Without
// protocol features (30), QEMU finds no memory slots. 32 is virtio 1.0.
constexpr std::uint64_t features =
    1ULL << VIRTIO_I2C_F_ZERO_LENGTH_REQUEST | 1ULL << 28 | 1ULL << 30 | 1ULL << 32;

/// A request's buffers are a header, the data if there is any, and a status byte.
virtio_i2c_out_hdr header_of(const Virtqueue::Request& request) {
    const auto& buffers = request.buffers;
    if (buffers.size() < 2 || buffers.size() > 3 || buffers.back().empty())
        throw Error("vhost-user: this is not an I2C request", EPROTO);
    return read_as<virtio_i2c_out_hdr>(buffers.front());
}

std::vector<UniqueFd> files_in(msghdr& message) {
    std::vector<UniqueFd> files;
    const cmsghdr* control = CMSG_FIRSTHDR(&message);
    if (control == nullptr || control->cmsg_type != SCM_RIGHTS)
        return files;
    const std::span bytes(CMSG_DATA(control), control->cmsg_len - CMSG_LEN(0));
    for (std::size_t at = 0; at < bytes.size(); at += sizeof(int))
        files.emplace_back(read_as<int>(bytes, at));
    return files;
}

} // namespace

struct I2cBackend::Message {
    Header header{};
    std::vector<std::uint8_t> payload;
    std::vector<UniqueFd> files;

    /// Most messages about a ring are its index and a number.
    std::uint16_t ring_number() const {
        return static_cast<std::uint16_t>(read_as<std::uint32_t>(payload, 4));
    }
    UniqueFd take_file() { return files.empty() ? UniqueFd() : std::move(files.front()); }
};

void I2cBackend::serve_control() {
    Message message;
    alignas(cmsghdr) std::array<char, CMSG_SPACE(max_files * sizeof(int))> control{};
    iovec part{&message.header, sizeof(message.header)};
    msghdr received{nullptr, 0, &part, 1, control.data(), control.size(), 0};
    const auto count = recvmsg(socket_.get(), &received, MSG_WAITALL | MSG_CMSG_CLOEXEC);
    if (count <= 0) {
        socket_ = {};
        kick_ = {};
        return;
    }
    message.files = files_in(received);

    const std::size_t size = message.header.size;
    message.payload.resize(std::min(size, max_payload));
    if (count != sizeof(Header) || size > max_payload ||
        (size > 0 && recv(socket_.get(), message.payload.data(), size, MSG_WAITALL) !=
                         static_cast<ssize_t>(size)))
        throw Error("vhost-user: malformed message", EPROTO);
    handle(message);
}

void I2cBackend::handle(Message& message) {
    switch (message.header.request) {
    case Request::get_features:
        return reply(message, features);
    case Request::get_protocol_features:
        return reply(message, 0);
    case Request::set_mem_table:
        memory_.clear();
        for (std::size_t i = 0; i < message.files.size(); ++i)
            memory_.add(read_as<MemoryRegion>(message.payload, 8 + i * sizeof(MemoryRegion)),
                        message.files[i]);
        return;
    case Request::set_vring_num:
        queue_.size = message.ring_number();
        return;
    case Request::set_vring_addr:
        queue_.layout = read_as<Virtqueue::Layout>(message.payload, 8);
        return;
    case Request::set_vring_base:
        queue_.next_available = message.ring_number();
        return;
    case Request::get_vring_base:
        kick_ = {};
        return reply(message, std::uint64_t{queue_.next_available} << 32);
    case Request::set_vring_kick:
        kick_ = message.take_file();
        return;
    case Request::set_vring_call:
        call_ = message.take_file();
        return;
    case Request::set_features:
    case Request::set_owner:
    case Request::reset_owner:
    case Request::set_vring_err:
    case Request::set_protocol_features:
    case Request::set_vring_enable:
        return;
    }
    throw Error(fmt::format("vhost-user: request {} is not supported",
                            static_cast<std::uint32_t>(message.header.request)),
                EPROTO);
}

void I2cBackend::reply(const Message& message, std::uint64_t value) const {
    const Header header{message.header.request, reply_flags, sizeof(value)};
    std::array<char, sizeof(header) + sizeof(value)> bytes{};
    std::memcpy(bytes.data(), &header, sizeof(header));
    std::memcpy(bytes.data() + sizeof(header), &value, sizeof(value));
    send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

/// Linux queues all messages of a transfer before it kicks, and waits for them before the next.
void I2cBackend::serve_queue() {
    eventfd_t kicks = 0;
    eventfd_read(kick_.get(), &kicks);

    const auto requests = queue_.take_requests();
    std::size_t first = 0;
    for (std::size_t i = 0; i < requests.size(); ++i) {
        if ((header_of(requests[i]).flags & VIRTIO_I2C_FLAGS_FAIL_NEXT) != 0 &&
            i + 1 < requests.size())
            continue;
        transfer(std::span(requests).subspan(first, i + 1 - first));
        first = i + 1;
    }
    eventfd_write(call_.get(), 1);
}

void I2cBackend::transfer(std::span<const Virtqueue::Request> requests) {
    std::vector<I2cMessage> messages;
    for (const auto& request : requests) {
        const auto header = header_of(request);
        messages.push_back(
            {static_cast<I2cAddress>(header.addr >> 1 & 0x7f),
             (header.flags & VIRTIO_I2C_FLAGS_M_RD) != 0,
             request.buffers.size() == 3 ? request.buffers[1] : std::span<std::uint8_t>()});
    }
    std::uint8_t status = VIRTIO_I2C_MSG_OK;
    try {
        bus_->transfer(messages);
    } catch (const Error&) {
        status = VIRTIO_I2C_MSG_ERR;
    }
    // Linux frees them all as soon as the first has failed, so that one must be the last to end.
    for (std::size_t i = requests.size(); i-- > 0;) {
        requests[i].buffers.back().front() = status;
        const std::size_t written = 1 + (messages[i].is_read ? messages[i].data.size() : 0);
        queue_.complete(requests[i], static_cast<std::uint32_t>(written));
    }
}

} // namespace lp55::harness
