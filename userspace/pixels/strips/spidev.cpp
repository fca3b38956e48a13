// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/strips/spidev.hpp"

#include "base/file.hpp"
#include "base/problem.hpp"
#include "base/strings.hpp"

#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>

#include <cerrno>

namespace lp55::pixels {
namespace {

class Spidev final : public SpiPort {
public:
    explicit Spidev(const std::string& path)
        : name_(printable(path)), fd_(::open(path.c_str(), O_RDWR | O_CLOEXEC)) {
        if (!fd_ && errno == ENOENT)
            throw Error({Diag::no_device, name_ + " does not exist",
                         "enable SPI (on a Raspberry Pi, with dtparam=spi=on in config.txt)"},
                        ENOENT);
        if (!fd_)
            fail("cannot open ");
        const std::uint8_t mode = SPI_MODE_0;
        if (::ioctl(fd_.get(), SPI_IOC_WR_MODE, &mode) < 0)
            fail("cannot set the SPI mode of ");
    }

    void transfer(ByteView bytes, std::uint32_t hertz) override {
        spi_ioc_transfer message{};
        message.tx_buf = reinterpret_cast<std::uintptr_t>(bytes.data());
        message.len = static_cast<std::uint32_t>(bytes.size());
        message.speed_hz = hertz;
        message.bits_per_word = 8;
        if (::ioctl(fd_.get(), SPI_IOC_MESSAGE(1), &message) < 0)
            fail("cannot write to ");
    }

private:
    [[noreturn]] void fail(const char* action) const {
        const int code = errno;
        throw errno_error(action + name_, code);
    }

    std::string name_;
    UniqueFd fd_;
};

} // namespace

std::unique_ptr<SpiPort> open_spidev(const std::string& path) {
    return std::make_unique<Spidev>(path);
}

} // namespace lp55::pixels
