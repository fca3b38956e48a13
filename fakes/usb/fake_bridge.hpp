// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/bus/fake_bus.hpp"
#include "fakes/usb/fake_strip.hpp"
#include "fakes/usb/firmware.hpp"

#include <deque>

namespace lp55::fakes {

/// How an exchange goes wrong. Each of these is an error to the host.
enum class BridgeFault {
    request_dropped,   ///< The command is not carried out, nor after the next two.
    request_corrupted, ///< One bit is inverted.
    request_truncated, ///< The bridge is left waiting for the rest.
    request_delayed,   ///< It is carried out after the host has given up.
    reply_dropped,     ///< The command is carried out, as it is in the next three.
    reply_corrupted,
    reply_truncated,
    reply_delayed,
    unplugged, ///< Before the command is carried out.
};

/// An RPBridge with a FakeBus as its I2C bus 0 and a strip of LEDs, at the end of a cable that
/// fails on request.
class FakeBridge {
public:
    /// Both must outlive the bridge. A read that has to wait sleeps on the clock.
    FakeBridge(FakeBus& bus, Clock& clock);
    FakeBridge(const FakeBridge&) = delete;
    FakeBridge& operator=(const FakeBridge&) = delete;

    /// What one process would open; it must not outlive the bridge. All share the one stream.
    /// Where a process would wait for another's turn to end, these throw EBUSY.
    std::unique_ptr<BytePipe> connect();

    BridgeFirmware& firmware() { return firmware_; }
    FakeStrip& strip() { return *strip_; }

    /// Spoils the `number`th command from now. The next one is number 1. A command is a write that
    /// begins with the header of a request, so a HELLO is not one.
    void corrupt_exchange(std::size_t number, BridgeFault mishap);
    /// Returns true if the mishap had not yet happened.
    bool cancel_mishap();
    /// How many commands the hosts have sent.
    std::size_t commands() const { return commands_; }

    /// Cuts what passes, in either direction, into pieces of at most `size` bytes.
    void split_into(std::size_t size) { piece_size_ = size; }
    /// Each puts bytes into the stream, behind what is already on its way.
    void inject_towards_host(ByteView bytes);
    void inject_towards_bridge(ByteView bytes);

    /// The pipes that are open stay dead. The chips have a supply of their own.
    void unplug();
    void plug_in();
    bool is_plugged_in() const { return plugged_in_; }

    /// How late a delayed frame is: by default, later than a host waits. Nothing overtakes it.
    Duration delay = std::chrono::milliseconds(2500);

private:
    class Connection;

    struct PendingReply {
        Bytes bytes;
        Duration due;
        std::optional<BridgeFault> mishap{}; ///< For a request: what is to happen to its reply.
    };

    void accept(ByteView bytes);
    void send(Bytes bytes, std::optional<BridgeFault> mishap);
    void run_firmware();
    Bytes deliver(Duration timeout);

    Clock* clock_;
    BridgeFirmware firmware_;
    FakeStrip* strip_ = nullptr; ///< The firmware owns it.
    std::deque<PendingReply> to_bridge_;
    std::deque<PendingReply> to_host_;
    std::size_t piece_size_ = 64;
    std::size_t commands_ = 0;
    std::size_t until_mishap_ = 0;
    BridgeFault mishap_ = BridgeFault::request_dropped;
    bool plugged_in_ = true;
    unsigned unpluggings_ = 0;
    const Connection* owner_ = nullptr;
};

} // namespace lp55::fakes
