// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/bus/fake_bus.hpp"

#include "base/error.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <utility>

namespace lp55::fakes {
namespace {

std::string describe(Time time, std::span<const I2cMessage> messages, int code) {
    std::string line = fmt::format("{:12.6f}", std::chrono::duration<double>(time).count());
    for (const auto& message : messages) {
        line += fmt::format("  {:02x} {}", static_cast<unsigned>(message.address),
                            message.is_read ? 'r' : 'w');
        if (code == 0 || !message.is_read)
            for (const unsigned byte : message.data)
                line += fmt::format(" {:02x}", byte);
    }
    return line + (code == 0 ? "\n" : "  NACK\n");
}

} // namespace

void FakeBus::transfer(std::span<const I2cMessage> messages) {
    ++traffic_.transfers;
    for (const auto& message : messages)
        traffic_.bytes += 1 + message.data.size();

    until_fault_ -= until_fault_ > 0 ? 1 : 0;
    const bool fails = until_fault_ == 0 && failures_left_ > 0;
    failures_left_ -= fails ? 1 : 0;
    const int code = deliver(messages, fails ? std::optional(fault_) : std::nullopt);
    if (log)
        log(describe(now_, messages, code));
    if (code != 0)
        throw errno_error("the I2C transfer failed", code);
}

int FakeBus::deliver(std::span<const I2cMessage> messages, std::optional<Fault> fault) {
    if (fault == Fault::lost)
        return EIO;
    for (const auto& message : messages) {
        const auto chip = chips_.find(message.address);
        if (chip == chips_.end())
            return ENXIO;
        const std::size_t size = message.data.size();
        const auto data = message.data.first(fault == Fault::cut_short ? (size + 1) / 2 : size);
        if (message.is_read)
            chip->second->read(data);
        else if (!chip->second->write(data))
            return EIO;
    }
    return fault ? EIO : 0;
}

void FakeBus::advance(Time duration) {
    now_ += duration;
    for (const auto& [address, chip] : chips_)
        chip->advance(duration);
}

Time FakeBus::time_to_settle() const {
    Time longest{};
    for (const auto& [address, chip] : chips_)
        longest = std::max(longest, chip->time_to_settle());
    return longest;
}

void FakeBus::fail_transfer(std::size_t number, Fault fault) {
    fail_transfers(number, 1, fault);
}

void FakeBus::fail_transfers(std::size_t number, std::size_t count, Fault fault) {
    until_fault_ = number;
    failures_left_ = number > 0 ? count : 0;
    fault_ = fault;
}

bool FakeBus::cancel_fault() {
    failures_left_ = 0;
    return std::exchange(until_fault_, 0) > 0;
}

} // namespace lp55::fakes
