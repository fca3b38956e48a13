// SPDX-License-Identifier: GPL-2.0-only
#include "bus/linux_i2c.hpp"

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/process.hpp"
#include "bus/hardware.hpp"

#include <fmt/core.h>

extern "C" {
#include <i2c/smbus.h>
}
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include <cerrno>
#include <vector>

namespace lp55 {
namespace {

/// The CP2112, the most limited of the common USB adapters, takes an index and this many bytes.
constexpr std::size_t longest_plain_burst = 60;

UniqueFd open_node(const std::string& path) {
    UniqueFd fd(::open(path.c_str(), O_RDWR | O_CLOEXEC));
    if (fd)
        return fd;
    const int code = errno;
    const char* advice = code == ENOENT   ? "; 'modprobe i2c-dev' makes these files, and "
                                            "'i2cdetect -l' lists the buses"
                         : code == EACCES ? "; be root, or join the group that owns it"
                                          : "";
    throw Error(errno_error("cannot open " + path, code).what() + std::string(advice), code);
}

class Adapter final : public I2cBus {
public:
    Adapter(unsigned number, I2cAddress address, bool force)
        : path_(fmt::format("/dev/i2c-{}", number)), fd_(open_node(path_)), address_(address) {
        if (ioctl(fd_.get(), I2C_FUNCS, &functions_) != 0)
            fail("cannot ask the abilities of " + path_, errno);
        if (!can(I2C_FUNC_I2C) && !can(I2C_FUNC_SMBUS_BYTE_DATA))
            throw Error(path_ + " can neither make I2C transfers nor read and write a register",
                        EOPNOTSUPP);
        const auto bits = static_cast<unsigned long>(address);
        if (ioctl(fd_.get(), force ? I2C_SLAVE_FORCE : I2C_SLAVE, bits) == 0)
            return;
        if (errno != EBUSY)
            fail(fmt::format("cannot use address {:#04x} on {}", bits, path_), errno);
        throw Error(fmt::format("a kernel driver owns address {:#04x} on {}; go through it with "
                                "--device {}-{:04x}, unbind it, or give --force",
                                bits, path_, number, bits),
                    EBUSY);
    }

    void transfer(std::span<const I2cMessage> messages) override {
        if (const int result = send(messages); result < 0)
            fail(fmt::format("a transfer on {} failed", path_), -result);
    }

    std::size_t longest_burst() const override {
        return can(I2C_FUNC_I2C)               ? longest_plain_burst
               : can(I2C_FUNC_SMBUS_I2C_BLOCK) ? I2C_SMBUS_BLOCK_MAX
                                               : 1;
    }

    void exclusively(const std::function<void()>& work) override {
        if (locked_)
            return work();
        // A descriptor of its own, so that the lock ends with this scope however that ends.
        const UniqueFd lock = open_node(path_);
        if (flock(lock.get(), LOCK_EX) != 0)
            fail("cannot lock " + path_, errno);
        const DeferredSignals deferred;
        const std::unique_ptr<bool, void (*)(bool*)> mark(&locked_, [](bool* is) { *is = false; });
        locked_ = true;
        work();
    }

private:
    [[noreturn]] static void fail(const std::string& action, int code) {
        throw errno_error(action, code);
    }

    bool can(unsigned long wanted) const { return (functions_ & wanted) == wanted; }

    // These return a negative errno, as libi2c does.

    int send(std::span<const I2cMessage> messages) const {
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

    int move_registers(std::uint8_t index, bool is_read, std::span<std::uint8_t> data) const {
        const int result = move_in_one_burst(index, is_read, data);
        // An adapter with a limit of its own refuses before it sends anything.
        if (result != -EOPNOTSUPP || data.size() < 2)
            return result;
        const std::size_t half = data.size() / 2;
        const int first = move_registers(index, is_read, data.first(half));
        return first < 0 ? first
                         : move_registers(static_cast<std::uint8_t>(index + half), is_read,
                                          data.subspan(half));
    }

    int move_in_one_burst(std::uint8_t index, bool is_read, std::span<std::uint8_t> data) const {
        const int fd = fd_.get();
        if (data.size() == 1 && can(I2C_FUNC_SMBUS_BYTE_DATA)) {
            if (!is_read)
                return i2c_smbus_write_byte_data(fd, index, data[0]);
            const int value = i2c_smbus_read_byte_data(fd, index);
            data[0] = static_cast<std::uint8_t>(value);
            return value;
        }
        if (data.size() <= I2C_SMBUS_BLOCK_MAX && can(I2C_FUNC_SMBUS_I2C_BLOCK)) {
            const auto size = static_cast<std::uint8_t>(data.size());
            if (!is_read)
                return i2c_smbus_write_i2c_block_data(fd, index, size, data.data());
            const int count = i2c_smbus_read_i2c_block_data(fd, index, size, data.data());
            return count < 0 || count == size ? count : -EIO;
        }
        std::vector<std::uint8_t> sent{index};
        if (is_read)
            return send_plain({{{address_, false, sent}, {address_, true, data}}});
        sent.insert(sent.end(), data.begin(), data.end());
        return send_plain({{{address_, false, sent}}});
    }

    int send_plain(std::span<const I2cMessage> messages) const {
        if (!can(I2C_FUNC_I2C))
            return -EOPNOTSUPP;
        std::vector<i2c_msg> parts;
        for (const auto& [address, is_read, data] : messages)
            parts.push_back({static_cast<__u16>(address),
                             static_cast<__u16>(is_read ? I2C_M_RD : 0),
                             static_cast<__u16>(data.size()), data.data()});
        i2c_rdwr_ioctl_data request{parts.data(), static_cast<__u32>(parts.size())};
        const int done = ioctl(fd_.get(), I2C_RDWR, &request);
        // Some adapters report a NACK only by the number of messages that went through.
        return done < 0 ? -errno : static_cast<std::size_t>(done) == parts.size() ? 0 : -EIO;
    }

    std::string path_;
    UniqueFd fd_;
    I2cAddress address_;
    unsigned long functions_ = 0;
    bool locked_ = false;
};

} // namespace

std::unique_ptr<I2cBus> open_i2c_adapter(unsigned number, I2cAddress address, bool force) {
    check_may_use_hardware();
    return std::make_unique<Adapter>(number, address, force);
}

} // namespace lp55
