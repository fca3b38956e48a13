// SPDX-License-Identifier: GPL-2.0-only
// Runs in the guest, and uses the USB bridge through the real libusb. Its arguments are steps.
#include "base/strings.hpp"
#include "bus/usb/bridge_i2c.hpp"
#include "bus/usb/usb_pipe.hpp"

#include <fmt/format.h>

#include <csignal>
#include <deque>
#include <unistd.h>

namespace {

using namespace lp55;
using namespace std::chrono_literals;

class Client {
public:
    explicit Client(std::deque<std::string> words) : words_(std::move(words)) {}

    void run() {
        while (!words_.empty())
            step(word());
    }

private:
    std::string word() {
        std::string first = words_.at(0);
        words_.pop_front();
        return first;
    }

    unsigned number() { return parse_unsigned(word(), 0).value(); }

    I2cBus& bus() {
        if (!bus_)
            bus_.emplace(std::make_shared<rpbp::Bridge>(open_usb_bridge(serial_), clock_));
        return *bus_;
    }

    Registers chip() { return {bus(), I2cAddress{0x32}}; }

    void step(const std::string& verb) {
        if (verb == "list") {
            fmt::print("{}\n", join(list_usb_bridges(), " "));
        } else if (verb == "serial") {
            serial_ = word();
        } else if (verb == "user") {
            if (setuid(number()) != 0)
                throw Error("cannot change user");
        } else if (verb == "read") {
            fmt::print("{:02x}\n", chip().read(number()));
        } else if (verb == "burst") {
            Bytes values(number());
            chip().read(0, values);
        } else if (verb == "write") {
            const unsigned index = number();
            chip().write(index, number());
        } else if (verb == "pause") {
            clock_.sleep(2ms);
        } else if (verb == "count") {
            count_up(number());
        } else if (verb == "terminate") {
            kill(getpid(), SIGTERM);
        } else if (verb == "exclusively") {
            bus().exclusively([&] { run(); });
        } else {
            throw Error("no such step: " + verb);
        }
    }

    /// Loses counts if another process comes between the read and the write.
    void count_up(unsigned index) {
        for (int i = 0; i < 20; ++i) {
            bus().exclusively([&] { chip().write(index, chip().read(index) + 1U); });
            clock_.sleep(2ms);
        }
    }

    std::deque<std::string> words_;
    std::string serial_;
    SystemClock clock_;
    std::optional<rpbp::BridgeI2c> bus_;
};

} // namespace

/// The exit status is the errno.
int main(int argc, char** argv) {
    try {
        Client({argv + 1, argv + argc}).run();
        return 0;
    } catch (const Error& error) {
        fmt::print(stderr, "{}\n", error.what());
        return error.code() != 0 ? error.code() : 255;
    }
}
