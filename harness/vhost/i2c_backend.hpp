// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/i2c.hpp"
#include "harness/vhost/virtqueue.hpp"

namespace lp55::harness {

/// A vhost-user back end that puts an I2cBus behind a guest's virtio-i2c adapter. It has no thread
/// of its own: call a serve function when its descriptor is readable.
class I2cBackend {
public:
    I2cBackend(UniqueFd socket, I2cBus& bus) : socket_(std::move(socket)), bus_(&bus) {}
    I2cBackend(const I2cBackend&) = delete;
    I2cBackend& operator=(const I2cBackend&) = delete;

    /// Each is negative when there is nothing to wait for.
    int control_fd() const { return socket_.get(); }
    int queue_fd() const { return kick_.get(); }

    void serve_control();
    void serve_queue();

private:
    struct Message;

    void handle(Message& message);
    void reply(const Message& message, std::uint64_t value) const;
    void transfer(std::span<const Virtqueue::Request> requests);

    UniqueFd socket_;
    I2cBus* bus_;
    GuestMemory memory_;
    Virtqueue queue_{memory_};
    UniqueFd kick_;
    UniqueFd call_;
};

} // namespace lp55::harness
