// SPDX-License-Identifier: GPL-2.0-only
#include "bus/usb/bridge_i2c.hpp"
#include "base/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

namespace lp55::rpbp {
namespace {

constexpr std::uint8_t xfer = 1;
constexpr std::size_t longest_xfer = 2048;
/// Subsystem, opcode, bus, address, flags and two lengths.
constexpr std::size_t xfer_overhead = 9;

bool fits_one_xfer(std::span<const I2cMessage> messages) {
    if (std::ranges::any_of(messages, [](const auto& message) { return message.data.empty(); }))
        return false;
    return messages.size() == 1 ||
           (messages.size() == 2 && !messages[0].is_read && messages[1].is_read &&
            messages[0].address == messages[1].address);
}

/// The firmware has a status for a NACK, but its documents give two others.
bool may_be_nack(Status status) {
    return status == Status::no_acknowledge || status == Status::not_found ||
           status == Status::io_error;
}

} // namespace

BridgeI2c::BridgeI2c(std::shared_ptr<Bridge> bridge, unsigned bus)
    : bridge_(std::move(bridge)), bus_(static_cast<std::uint8_t>(bus)) {
    const auto& ports = bridge_->capabilities().i2c;
    if (std::ranges::find(ports, bus, &I2cPort::index) == ports.end())
        throw Error({Diag::no_device,
                     fmt::format("the USB bridge {} has no I2C bus {}", bridge_->serial(), bus)},
                    ENOENT);
}

std::size_t BridgeI2c::longest_message() const {
    return std::min(longest_xfer, bridge_->capabilities().max_msg_len - xfer_overhead);
}

std::size_t BridgeI2c::max_burst() const {
    return longest_message() - 1;
}

void BridgeI2c::transfer(std::span<const I2cMessage> messages) {
    if (!fits_one_xfer(messages))
        throw Error({Diag::unsupported,
                     "unsupported I2C transfer: the USB bridge supports only a write, a read, or a "
                     "write followed by a read, of at least one byte each and to one address"},
                    EOPNOTSUPP);
    for (const auto& message : messages)
        if (message.data.size() > longest_message())
            throw Error(
                {Diag::limit_exceeded,
                 fmt::format(
                     "I2C message too long for the USB bridge: {1} bytes (the maximum is {0})",
                     longest_message(), message.data.size())},
                EMSGSIZE);

    using Data = std::span<std::uint8_t>;
    const Data written = messages.front().is_read ? Data() : messages.front().data;
    const Data read = messages.back().is_read ? messages.back().data : Data();
    const Bytes result = write_then_read(messages.front().address, written, read.size());
    if (result.size() != 2 + read.size() || get16(result, 0) != read.size())
        throw malformed_answer(
            fmt::format("it does not contain the {} bytes requested", read.size()));
    std::copy(result.begin() + 2, result.end(), read.begin());
}

Bytes BridgeI2c::write_then_read(I2cAddress address, ByteView written, std::size_t read_size) {
    constexpr std::uint8_t end_with_stop = 0;
    Bytes arguments{bus_, static_cast<std::uint8_t>(address), end_with_stop};
    put16(arguments, written.size());
    put16(arguments, read_size);
    arguments.insert(arguments.end(), written.begin(), written.end());
    try {
        return bridge_->command(Subsystem::i2c, xfer, arguments);
    } catch (const BridgeError& refusal) {
        if (!may_be_nack(refusal.status()))
            throw;
        auto message = fmt::format(
            "no acknowledgement (NACK) from address {:#04x} on the USB bridge's I2C bus {}",
            static_cast<unsigned>(address), bus_);
        if (refusal.status() != Status::no_acknowledge)
            message += fmt::format(", or {}", refusal.what());
        throw Error({Diag::chip_not_answering, message}, ENXIO);
    }
}

} // namespace lp55::rpbp
