// SPDX-License-Identifier: GPL-2.0-only
#include "bus/linux_i2c.hpp"

#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/process.hpp"
#include "bus/adapter.hpp"
#include "bus/hardware.hpp"

#include <fmt/format.h>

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

UniqueFd open_node(const std::string& path) {
    UniqueFd fd(::open(path.c_str(), O_RDWR | O_CLOEXEC));
    if (fd)
        return fd;
    const int code = errno;
    const char* advice = code == ENOENT ? "run 'modprobe i2c-dev' to create the device nodes, and "
                                          "'i2cdetect -l' to list the buses"
                         : code == EACCES
                             ? "run as root, or join the group that owns the device node"
                             : "";
    Problem problem = errno_error("cannot open " + path, code).problem();
    problem.hint = advice;
    throw Error(problem, code);
}

class DeviceNode final : public I2cAdapter {
public:
    DeviceNode(std::string path, unsigned number, I2cAddress address, bool force)
        : path_(std::move(path)), fd_(open_node(path_)) {
        if (ioctl(fd_.get(), I2C_FUNCS, &functions_) != 0)
            fail("cannot query the I2C functionality of " + path_, errno);
        const auto bits = static_cast<unsigned long>(address);
        if (ioctl(fd_.get(), force ? I2C_SLAVE_FORCE : I2C_SLAVE, bits) == 0)
            return;
        if (errno != EBUSY)
            fail(fmt::format("cannot use address {:#04x} on {}", bits, path_), errno);
        const auto device = fmt::format("{}-{:04x}", number, bits);
        throw Error({Diag::driver_owns_address,
                     fmt::format("address {:#04x} on {} is in use by a kernel driver", bits, path_),
                     fmt::format("use the sysfs device {}, or unbind the driver", device), device},
                    EBUSY);
    }

    unsigned long functions() const override { return functions_; }

    int transfer(std::span<const I2cMessage> messages) override {
        std::vector<i2c_msg> parts;
        for (const auto& [address, is_read, data] : messages)
            parts.push_back({static_cast<__u16>(address),
                             static_cast<__u16>(is_read ? I2C_M_RD : 0),
                             static_cast<__u16>(data.size()), data.data()});
        i2c_rdwr_ioctl_data request{parts.data(), static_cast<__u32>(parts.size())};
        const int done = ioctl(fd_.get(), I2C_RDWR, &request);
        return done < 0 ? -errno : done;
    }

    int read_byte(std::uint8_t index) override {
        return i2c_smbus_read_byte_data(fd_.get(), index);
    }

    int write_byte(std::uint8_t index, std::uint8_t value) override {
        return i2c_smbus_write_byte_data(fd_.get(), index, value);
    }

    int read_block(std::uint8_t index, std::span<std::uint8_t> values) override {
        return i2c_smbus_read_i2c_block_data(fd_.get(), index, static_cast<__u8>(values.size()),
                                             values.data());
    }

    int write_block(std::uint8_t index, std::span<const std::uint8_t> values) override {
        return i2c_smbus_write_i2c_block_data(fd_.get(), index, static_cast<__u8>(values.size()),
                                              values.data());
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

    std::string path_;
    UniqueFd fd_;
    unsigned long functions_ = 0;
    bool locked_ = false;
};

} // namespace

std::unique_ptr<I2cBus> open_i2c_adapter(unsigned number, I2cAddress address, bool force) {
    check_may_use_hardware();
    const auto path = fmt::format("/dev/i2c-{}", number);
    return bus_over(std::make_unique<DeviceNode>(path, number, address, force), address, path);
}

} // namespace lp55
