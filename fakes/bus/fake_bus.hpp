// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "bus/i2c.hpp"
#include "fakes/chips/fake_chip.hpp"

#include <functional>
#include <map>
#include <optional>
#include <string>

namespace lp55::fakes {

struct Traffic {
    std::size_t transfers = 0; ///< From START to STOP.
    std::size_t bytes = 0;     ///< With each message's address byte.

    bool operator==(const Traffic&) const = default;
};

/// How a transfer goes wrong.
enum class Fault {
    lost,          ///< The chip sees none of it.
    cut_short,     ///< The chip takes the first half of the data.
    unacknowledged ///< The chip takes all of it, and the host sees an error.
};

/// An I2C bus with fake chips on it. It counts what passes, and fails on request.
class FakeBus final : public I2cBus {
public:
    /// The chip must outlive the bus.
    void attach(I2cAddress address, I2cTarget& chip) { chips_[address] = &chip; }

    void transfer(std::span<const I2cMessage> messages) override;

    Time now() const { return now_; }
    /// Lets time pass for all chips.
    void advance(Time duration);
    Time time_to_settle() const;

    const Traffic& traffic() const { return traffic_; }
    void reset_traffic() { traffic_ = {}; }

    /// Makes the `number`th transfer from now fail with EIO. The next one is number 1.
    void fail_transfer(std::size_t number, Fault fault = Fault::lost);
    /// Makes `count` transfers in a row fail, from the `number`th on.
    void fail_transfers(std::size_t number, std::size_t count, Fault fault = Fault::lost);
    /// Also ends an outage. Returns true if no transfer had failed yet.
    bool cancel_fault();

    /// Is given a line for each transfer.
    std::function<void(const std::string&)> log;

private:
    int deliver(std::span<const I2cMessage> messages, std::optional<Fault> fault);

    std::map<I2cAddress, I2cTarget*> chips_;
    Time now_{};
    Traffic traffic_;
    std::size_t until_fault_ = 0;
    std::size_t failures_left_ = 0;
    Fault fault_ = Fault::lost;
};

} // namespace lp55::fakes
