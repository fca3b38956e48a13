// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/usb/fake_bridge.hpp"
#include "base/problem.hpp"

#include <algorithm>
#include <cerrno>
#include <utility>

namespace lp55::fakes {
namespace {

bool is_command(ByteView bytes) {
    return bytes.size() > rpbp::header_size && bytes[0] == rpbp::magic &&
           rpbp::Type{bytes[2]} == rpbp::Type::request;
}

/// It is the payload's last byte that suffers, so that a receiver which skips the CRC acts on it.
void corrupt(Bytes& frame) {
    frame[frame.size() - rpbp::crc_size - 1] ^= 1;
}

void truncate(Bytes& frame) {
    frame.resize(rpbp::header_size + 1);
}

Bytes take_piece(Bytes& bytes, std::size_t size) {
    const auto end = bytes.begin() + static_cast<std::ptrdiff_t>(std::min(size, bytes.size()));
    Bytes piece(bytes.begin(), end);
    bytes.erase(bytes.begin(), end);
    return piece;
}

} // namespace

class FakeBridge::Connection final : public BytePipe {
public:
    explicit Connection(FakeBridge& bridge) : bridge_(&bridge), unpluggings_(bridge.unpluggings_) {}

    void write(ByteView bytes) override {
        exclusively([&] { bridge_->accept(bytes); });
    }

    Bytes read(Duration timeout) override {
        Bytes bytes;
        exclusively([&] { bytes = bridge_->deliver(timeout); });
        return bytes;
    }

    void exclusively(const std::function<void()>& work) override {
        if (unpluggings_ != bridge_->unpluggings_)
            throw Error(
                {Diag::no_device, "the USB bridge " + BridgeFirmware::serial() + " was unplugged"},
                ENODEV);
        if (bridge_->owner_ != nullptr && bridge_->owner_ != this)
            throw Error("the USB bridge is in use by another program", EBUSY);
        const Connection* before = std::exchange(bridge_->owner_, this);
        try {
            work();
        } catch (...) {
            bridge_->owner_ = before;
            throw;
        }
        bridge_->owner_ = before;
    }

private:
    FakeBridge* bridge_;
    unsigned unpluggings_;
};

FakeBridge::FakeBridge(FakeBus& bus, Clock& clock) : clock_(&clock), firmware_(clock) {
    firmware_.install(rpbp::Subsystem::i2c, make_i2c_subsystem(bus));
    auto strip = std::make_unique<FakeStrip>(clock);
    strip_ = strip.get();
    firmware_.install(rpbp::Subsystem::led, std::move(strip));
}

std::unique_ptr<BytePipe> FakeBridge::connect() {
    if (!plugged_in_)
        throw Error("no USB bridge is plugged in", ENOENT);
    return std::make_unique<Connection>(*this);
}

void FakeBridge::corrupt_exchange(std::size_t number, BridgeFault mishap) {
    until_mishap_ = number;
    mishap_ = mishap;
}

bool FakeBridge::cancel_mishap() {
    return std::exchange(until_mishap_, 0) > 0;
}

void FakeBridge::inject_towards_host(ByteView bytes) {
    send({bytes.begin(), bytes.end()}, std::nullopt);
}

void FakeBridge::inject_towards_bridge(ByteView bytes) {
    to_bridge_.push_back({{bytes.begin(), bytes.end()}, clock_->now()});
    run_firmware();
}

void FakeBridge::unplug() {
    plugged_in_ = false;
    ++unpluggings_;
    to_bridge_.clear();
    to_host_.clear();
}

void FakeBridge::plug_in() {
    if (!std::exchange(plugged_in_, true))
        firmware_.power_on();
}

void FakeBridge::accept(ByteView bytes) {
    PendingReply parcel{{bytes.begin(), bytes.end()}, clock_->now()};
    if (is_command(bytes)) {
        ++commands_;
        if (until_mishap_ > 0 && --until_mishap_ == 0)
            parcel.mishap = mishap_;
    }
    if (parcel.mishap == BridgeFault::unplugged)
        return unplug();
    if (parcel.mishap == BridgeFault::request_dropped)
        return;
    if (parcel.mishap == BridgeFault::request_corrupted)
        corrupt(parcel.bytes);
    if (parcel.mishap == BridgeFault::request_truncated)
        truncate(parcel.bytes);
    if (parcel.mishap == BridgeFault::request_delayed)
        parcel.due += delay;
    to_bridge_.push_back(std::move(parcel));
    run_firmware();
}

void FakeBridge::send(Bytes bytes, std::optional<BridgeFault> mishap) {
    if (mishap == BridgeFault::reply_dropped)
        return;
    if (mishap == BridgeFault::reply_corrupted)
        corrupt(bytes);
    if (mishap == BridgeFault::reply_truncated)
        truncate(bytes);
    const Duration lateness = mishap == BridgeFault::reply_delayed ? delay : Duration::zero();
    to_host_.push_back({std::move(bytes), clock_->now() + lateness});
}

void FakeBridge::run_firmware() {
    while (!to_bridge_.empty() && to_bridge_.front().due <= clock_->now()) {
        PendingReply parcel = std::move(to_bridge_.front());
        to_bridge_.pop_front();
        while (!parcel.bytes.empty())
            for (const auto& answer : firmware_.receive(take_piece(parcel.bytes, piece_size_)))
                send(rpbp::encode(answer), parcel.mishap);
    }
}

Bytes FakeBridge::deliver(Duration timeout) {
    const Duration deadline = clock_->now() + timeout;
    for (;;) {
        run_firmware();
        const Duration now = clock_->now();
        if (!to_host_.empty() && to_host_.front().due <= now) {
            Bytes piece = take_piece(to_host_.front().bytes, piece_size_);
            if (to_host_.front().bytes.empty())
                to_host_.pop_front();
            return piece;
        }
        if (now >= deadline)
            return {};
        Duration wake = deadline;
        for (const auto* queue : {&to_bridge_, &to_host_})
            if (!queue->empty())
                wake = std::min(wake, queue->front().due);
        clock_->sleep(wake - now);
    }
}

} // namespace lp55::fakes
