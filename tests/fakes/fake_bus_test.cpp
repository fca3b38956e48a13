// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/bus/timeline.hpp"
#include "fakes/chips/lp5523.hpp"
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

#include <cerrno>

namespace lp55::fakes {
namespace {

using namespace std::chrono_literals;
using test::errno_of;

class Bus : public testing::Test {
protected:
    Bus() { bus.attach(I2cAddress{0x32}, chip); }

    Lp5523 chip;
    FakeBus bus;
    Registers registers{bus, I2cAddress{0x32}};
};

TEST_F(Bus, CountsTransfersAndBytesWithEachAddress) {
    registers.write(0x48, 1);
    registers.read(0x48);
    EXPECT_EQ(bus.traffic(), (Traffic{2, 3 + 4}));
}

TEST_F(Bus, HasNoAnswerAtOtherAddresses) {
    EXPECT_EQ(errno_of([&] { Registers(bus, I2cAddress{0x33}).read(0); }), ENXIO);
}

TEST_F(Bus, FailsTheNthTransferInTheChosenWay) {
    const auto faders_after = [&](Fault fault) {
        std::array<std::uint8_t, 3> faders{};
        bus.fail_transfer(2, fault);
        registers.write(0x48, faders);
        EXPECT_EQ(errno_of([&] {
                      registers.write(0x48, std::array<std::uint8_t, 3>{1, 2, 3});
                  }),
                  EIO);
        registers.read(0x48, faders);
        return faders;
    };
    EXPECT_THAT(faders_after(Fault::lost), testing::ElementsAre(0, 0, 0));
    EXPECT_THAT(faders_after(Fault::cut_short), testing::ElementsAre(1, 0, 0));
    EXPECT_THAT(faders_after(Fault::unacknowledged), testing::ElementsAre(1, 2, 3));
}

TEST_F(Bus, InHeldTimeMovesOnlyUntilTheChipHasSettled) {
    Timeline timeline(bus);
    timeline.hold();
    registers.write(0x00, 0x40);
    timeline.host_time_passed(1h);
    EXPECT_EQ(chip.now(), 500us);
    timeline.release();
    timeline.host_time_passed(1s);
    EXPECT_EQ(chip.now(), 1s + 500us);
}

} // namespace
} // namespace lp55::fakes
