// SPDX-License-Identifier: GPL-2.0-only
#include "bus/adapter.hpp"

#include "base/error.hpp"
#include "base/problem.hpp"

#include <linux/i2c.h>

#include <algorithm>
#include <cerrno>
#include <vector>

namespace lp55 {
namespace {

/// The CP2112, the most limited of the common USB adapters, takes an index and this many bytes.
constexpr std::size_t longest_plain_burst = 60;

class AdapterBus final : public I2cBus {
public:
    AdapterBus(std::unique_ptr<I2cAdapter> adapter, I2cAddress address, std::string name)
        : adapter_(std::move(adapter)), address_(address), name_(std::move(name)) {
        if (!can(I2C_FUNC_I2C) && !can(I2C_FUNC_SMBUS_BYTE_DATA))
            throw Error(
                {Diag::unsupported,
                 name_ +
                     " supports neither plain I2C transfers nor SMBus register reads and writes"},
                EOPNOTSUPP);
    }

    void transfer(std::span<const I2cMessage> messages) override {
        if (const int result = send(messages); result < 0)
            throw errno_error("a transfer on " + name_ + " failed", -result);
    }

    std::size_t max_burst() const override {
        return can(I2C_FUNC_I2C)               ? longest_plain_burst
               : can(I2C_FUNC_SMBUS_I2C_BLOCK) ? I2C_SMBUS_BLOCK_MAX
                                               : 1;
    }

    void exclusively(const std::function<void()>& work) override { adapter_->exclusively(work); }

private:
    bool can(unsigned long wanted) const { return (adapter_->functions() & wanted) == wanted; }

    // These return a negative errno. EOPNOTSUPP means that nothing was sent.

    int send(std::span<const I2cMessage> messages) {
        for (const auto& message : messages)
            if (message.address != address_)
                return -EINVAL;
        const bool has_index = !messages.empty() && !messages[0].is_read;
        if (has_index && messages.size() == 1 && messages[0].data.size() > 1)
            return move_registers(messages[0].data[0], false, messages[0].data.subspan(1));
        if (has_index && messages.size() == 2 && messages[0].data.size() == 1 &&
            messages[1].is_read)
            return move_registers(messages[0].data[0], true, messages[1].data);
        return send_plain(messages);
    }

    int move_registers(std::uint8_t index, bool is_read, std::span<std::uint8_t> data) {
        const int result = move_in_one_burst(index, is_read, data);
        if (result != -EOPNOTSUPP || data.size() < 2)
            return result;
        const std::size_t half = data.size() / 2;
        const int first = move_registers(index, is_read, data.first(half));
        return first < 0 ? first
                         : move_registers(static_cast<std::uint8_t>(index + half), is_read,
                                          data.subspan(half));
    }

    int move_in_one_burst(std::uint8_t index, bool is_read, std::span<std::uint8_t> data) {
        if (data.size() == 1 && can(I2C_FUNC_SMBUS_BYTE_DATA))
            return move_byte(index, is_read, data[0]);
        // I2C_RDWR comes first: Linux's MCP2221 driver claims the block read, but never reads.
        if (!(is_read && reads_need_blocks_))
            if (const int result = move_plainly(index, is_read, data); result != -EOPNOTSUPP)
                return result;
        const int result = move_block(index, is_read, data);
        // Revision 1 of the CP2112 refuses a write and a read in one I2C_RDWR, and logs each try.
        if (is_read && result >= 0)
            reads_need_blocks_ = true;
        return result;
    }

    int move_byte(std::uint8_t index, bool is_read, std::uint8_t& value) {
        if (!is_read)
            return adapter_->write_byte(index, value);
        const int result = adapter_->read_byte(index);
        value = static_cast<std::uint8_t>(result);
        return result;
    }

    int move_block(std::uint8_t index, bool is_read, std::span<std::uint8_t> data) {
        if (data.size() > I2C_SMBUS_BLOCK_MAX || !can(I2C_FUNC_SMBUS_I2C_BLOCK))
            return -EOPNOTSUPP;
        if (!is_read)
            return adapter_->write_block(index, data);
        const int count = adapter_->read_block(index, data);
        return count < 0 || static_cast<std::size_t>(count) == data.size() ? count : -EIO;
    }

    int move_plainly(std::uint8_t index, bool is_read, std::span<std::uint8_t> data) {
        if (is_read)
            return send_plain({{{address_, false, {&index, 1}}, {address_, true, data}}});
        std::vector<std::uint8_t> sent(data.size() + 1, index);
        std::copy(data.begin(), data.end(), sent.begin() + 1);
        return send_plain({{{address_, false, sent}}});
    }

    int send_plain(std::span<const I2cMessage> messages) {
        if (!can(I2C_FUNC_I2C))
            return -EOPNOTSUPP;
        const int done = adapter_->transfer(messages);
        // Some adapters report a NACK only by the number of messages that went through.
        return done < 0 || static_cast<std::size_t>(done) == messages.size() ? done : -EIO;
    }

    std::unique_ptr<I2cAdapter> adapter_;
    I2cAddress address_;
    std::string name_;
    bool reads_need_blocks_ = false;
};

} // namespace

std::unique_ptr<I2cBus> bus_over(std::unique_ptr<I2cAdapter> adapter, I2cAddress address,
                                 std::string name) {
    return std::make_unique<AdapterBus>(std::move(adapter), address, std::move(name));
}

} // namespace lp55
