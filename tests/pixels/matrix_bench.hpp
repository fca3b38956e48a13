// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "fakes/bus/timeline.hpp"
#include "fakes/chips/is31fl3731.hpp"
#include "fakes/sysfs/fake_sysfs.hpp"
#include "fakes/usb/fake_bridge.hpp"
#include "host/host.hpp"
#include "pixels/matrix/is31fl3731.hpp"

namespace lp55::test {

/// A fake IS31FL3731, which a Host reaches as i2c:1:0x74 and as usb:0x74.
struct MatrixBench {
    using Picture = fakes::Is31fl3731::Picture;
    static constexpr I2cAddress address{0x74};

    /// Refuses what is longer than the bench's max_burst.
    class Adapter final : public I2cBus {
    public:
        explicit Adapter(MatrixBench& bench) : bench_(&bench) {}
        void transfer(std::span<const I2cMessage> messages) override {
            for (const auto& message : messages)
                if (message.data.size() > max_burst() + (message.is_read ? 0 : 1))
                    throw std::length_error("the burst is too long");
            bench_->bus.transfer(messages);
        }
        std::size_t max_burst() const override { return bench_->max_burst; }

    private:
        MatrixBench* bench_;
    };

    MatrixBench() {
        bus.attach(address, chip);
        host.open_adapter = [this](unsigned, I2cAddress, bool) {
            return std::make_unique<Adapter>(*this);
        };
        host.open_bridge = [this](const std::string&) { return bridge.connect(); };
        host.list_bridges = [] { return std::vector<std::string>(); };
    }

    matrix::Is31fl3731 driver() { return {std::make_shared<Adapter>(*this), address}; }

    std::size_t max_burst = 256;
    fakes::Is31fl3731 chip;
    fakes::FakeBus bus;
    fakes::Timeline timeline{bus};
    fakes::VirtualClock clock{timeline};
    fakes::FakeBridge bridge{bus, clock};
    fakes::FakeSysfs sysfs;
    Host host{sysfs, clock};
};

} // namespace lp55::test
