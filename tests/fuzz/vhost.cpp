// SPDX-License-Identifier: GPL-2.0-only
// The vhost-user back end, with this process in QEMU's place at the other end of a socket pair.
#include "harness/vhost/i2c_backend.hpp"
#include "tests/fuzz/fields.hpp"
#include "tests/fuzz/target.hpp"

#include <fcntl.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#define VIRTIO_RING_NO_LEGACY
#include <linux/virtio_i2c.h>
#include <linux/virtio_ring.h>

namespace lp55::fuzz {
namespace {

// The guest's memory is the middle third of a file, since the sanitizer does not watch a mapping.
constexpr std::size_t guest_size = 256;
constexpr harness::MemoryRegion guest_region{0, guest_size, 0x1000, guest_size};
constexpr std::uint32_t ring_size = 4;
constexpr std::size_t available_at = 64;
constexpr std::size_t used_at = 80;
constexpr std::size_t buffers_at = 128;

/// Overwrites all that it is given, so that a buffer in the wrong place shows. Address 0 is absent.
class ScribblingBus final : public I2cBus {
public:
    void transfer(std::span<const I2cMessage> messages) override {
        for (const auto& message : messages) {
            if (message.address == I2cAddress{})
                throw Error("no answer", ENXIO);
            std::ranges::fill(message.data, 0xa5);
        }
    }
};

/// The bits of a message's first byte, which say what comes with it.
enum Attachment : std::uint8_t {
    none = 0,
    memory_file = 1,
    event_file = 2,
    second_memory_file = 4
};

class Frontend {
public:
    explicit Frontend(std::string_view guest_memory) {
        std::string file(3 * guest_size, '\0');
        guest_memory.copy(&file[guest_size], guest_size);
        write_all(memory_.get(), "guest memory", file);
        // The back end would wait for the rest of a message that is cut short.
        std::array<int, 2> ends{};
        require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) == 0,
                "there is a socket pair");
        socket_ = UniqueFd(ends[0]);
        backend_.emplace(UniqueFd(ends[1]), bus_);
    }

    /// Each message is its attachments, and counted bytes. A kick follows, once there is a queue.
    void play(Fields messages) {
        while (!messages.empty() && backend_->control_fd() >= 0) {
            const auto attachments = messages.take<std::uint8_t>();
            send(messages.counted_bytes(), attachments);
            accepts([&] { backend_->serve_control(); });
            if (backend_->queue_fd() >= 0)
                accepts([&] { backend_->serve_queue(); });
        }
    }

    bool margins_are_untouched() const {
        std::string file(3 * guest_size, '?');
        return pread(memory_.get(), file.data(), file.size(), 0) > 0 &&
               file.erase(guest_size, guest_size) == std::string(2 * guest_size, '\0');
    }

private:
    void send(std::vector<std::uint8_t> bytes, unsigned attachments) {
        std::vector<int> files;
        for (const Attachment each : {memory_file, event_file, second_memory_file})
            if ((attachments & each) != 0)
                files.push_back(each == event_file ? event_.get() : memory_.get());
        iovec part{bytes.data(), bytes.size()};
        alignas(cmsghdr) std::array<char, CMSG_SPACE(3 * sizeof(int))> control{};
        msghdr message{nullptr, 0, &part, 1, control.data(), 0, 0};
        if (const std::size_t size = files.size() * sizeof(int); size > 0) {
            const cmsghdr header{CMSG_LEN(size), SOL_SOCKET, SCM_RIGHTS};
            std::memcpy(control.data(), &header, sizeof(header));
            std::memcpy(&control[CMSG_LEN(0)], files.data(), size);
            message.msg_controllen = CMSG_SPACE(size);
        }
        sendmsg(socket_.get(), &message, MSG_NOSIGNAL);
    }

    UniqueFd memory_{memfd_create("guest", 0)};
    UniqueFd event_{eventfd(0, EFD_NONBLOCK)};
    UniqueFd socket_;
    ScribblingBus bus_;
    std::optional<harness::I2cBackend> backend_;
};

std::string vhost_message(std::uint32_t request, const std::string& payload, Attachment with) {
    return packed(with) +
           with_count(packed(request, 1, static_cast<std::uint32_t>(payload.size())) + payload);
}

/// What QEMU sends to start the queue.
std::string sound_messages() {
    constexpr std::uint64_t base = guest_region.qemu_address;
    constexpr std::uint64_t first_queue = 0;
    return vhost_message(1, "", none) + vhost_message(5, packed(1, 0, guest_region), memory_file) +
           vhost_message(8, packed(0, ring_size), none) + vhost_message(10, packed(0, 0), none) +
           vhost_message(9, packed(0, 0, base, base + used_at, base + available_at), none) +
           vhost_message(13, packed(first_queue), event_file) +
           vhost_message(12, packed(first_queue), event_file);
}

/// A write with no data, and then, through an indirect table, a read into the last four bytes.
std::string guest_memory_for(std::uint32_t read_size) {
    constexpr std::size_t table_at = buffers_at + 32;
    std::string memory(guest_size, '\0');
    const auto put = [&](std::size_t at, const std::string& bytes) {
        memory.replace(at, bytes.size(), bytes);
    };
    put(0, packed(vring_desc{buffers_at, 8, VRING_DESC_F_NEXT, 1},
                  vring_desc{buffers_at + 16, 1, VRING_DESC_F_WRITE, 0},
                  vring_desc{table_at, 3 * sizeof(vring_desc), VRING_DESC_F_INDIRECT, 0}));
    put(available_at, packed(std::to_array<std::uint16_t>({0, 2, 0, 2})));
    put(buffers_at, packed(virtio_i2c_out_hdr{0x64, 0, VIRTIO_I2C_FLAGS_FAIL_NEXT},
                           virtio_i2c_out_hdr{0x64, 0, VIRTIO_I2C_FLAGS_M_RD}));
    put(table_at,
        packed(vring_desc{buffers_at + 8, 8, VRING_DESC_F_NEXT, 1},
               vring_desc{guest_size - 4, read_size, VRING_DESC_F_NEXT | VRING_DESC_F_WRITE, 2},
               vring_desc{buffers_at + 17, 1, VRING_DESC_F_WRITE, 0}));
    return memory;
}

std::size_t open_descriptors() {
    std::size_t count = 0;
    for (int fd = 0; fd < 32; ++fd)
        count += fcntl(fd, F_GETFD) >= 0 ? 1 : 0;
    return count;
}

void fuzz_vhost_messages(std::string_view input) {
    static const std::size_t usually_open = open_descriptors();
    Frontend(guest_memory_for(4)).play(Fields(input));
    require(open_descriptors() == usually_open, "each descriptor that was received is closed");
}

const Target vhost_messages_target{
    "vhost_messages", fuzz_vhost_messages,
    [] { return Seeds{sound_messages() + vhost_message(11, packed(0, 0), none)}; }};

/// The input is the guest's memory.
void fuzz_vhost_queue(std::string_view input) {
    Frontend frontend(input);
    frontend.play(Fields(sound_messages()));
    require(frontend.margins_are_untouched(), "nothing is written outside the guest's memory");
}

const Target vhost_queue_target{"vhost_queue", fuzz_vhost_queue, [] {
                                    return Seeds{guest_memory_for(4), guest_memory_for(5)};
                                }};

} // namespace
} // namespace lp55::fuzz
