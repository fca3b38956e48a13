// SPDX-License-Identifier: GPL-2.0-only
// The client against the fake bridge, and the fake's own rules.
#include "bus/usb/bridge_i2c.hpp"
#include "fakes/bus/timeline.hpp"
#include "fakes/chips/lp5523.hpp"
#include "fakes/usb/fake_bridge.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

#include <cerrno>

namespace lp55::rpbp {
namespace {

using namespace test;
using namespace testing;
using namespace std::chrono_literals;
using fakes::BridgeFault;

constexpr I2cAddress address{0x32};
constexpr unsigned fader = 0x48;
constexpr unsigned d1_current = 0x26;
constexpr unsigned current_at_reset = 175;

struct Host {
    Host(fakes::FakeBridge& fake, Clock& clock)
        : bridge(std::make_shared<Bridge>(fake.connect(), clock)) {}

    std::shared_ptr<Bridge> bridge;
    BridgeI2c i2c{bridge};
    Registers registers{i2c, address};
};

class OverBridge : public Test {
protected:
    OverBridge() { bus.attach(address, chip); }

    fakes::Lp5523 chip;
    fakes::FakeBus bus;
    fakes::Timeline timeline{bus};
    fakes::VirtualClock clock{timeline};
    fakes::FakeBridge fake{bus, clock};
    Host host{fake, clock};
};

TEST_F(OverBridge, LightsAnLedHoweverTheStreamIsSplit) {
    host.registers.write(0x00, 0x40);
    clock.sleep(1ms);
    host.registers.write(0x36, 0x5b);
    for (unsigned size = 1; size <= 70; ++size) {
        fake.split_into(size);
        host.registers.write(0x18, size);
        EXPECT_EQ(chip.light()[d(3)], size);
        EXPECT_EQ(host.registers.read(0x18), size);
    }
    EXPECT_EQ(clock.now(), 1ms);
}

TEST_F(OverBridge, MakesOneCommandAndOneTransferOfEachShape) {
    const auto before = fake.commands();
    Bytes index{d1_current};
    Bytes value(1);
    host.i2c.transfer(std::array{I2cMessage{address, false, index}});
    host.i2c.transfer(std::array{I2cMessage{address, true, value}});
    EXPECT_EQ(value[0], current_at_reset);
    EXPECT_EQ(host.registers.read(d1_current), current_at_reset);
    EXPECT_EQ(fake.commands() - before, 3);
    EXPECT_EQ(bus.traffic(), (fakes::Traffic{3, 2 + 2 + 4}));
}

TEST_F(OverBridge, RefusesWhatItCannotCarryBeforeSendingAny) {
    Bytes one(1);
    Bytes many(2049);
    const auto errno_for = [&](const std::vector<I2cMessage>& messages) {
        return errno_of([&] { host.i2c.transfer(messages); });
    };
    EXPECT_EQ(errno_for({{address, false, one}, {address, false, one}}), EOPNOTSUPP);
    EXPECT_EQ(errno_for({{address, false, one}, {I2cAddress{0x33}, true, one}}), EOPNOTSUPP);
    EXPECT_EQ(errno_for({{address, false, {}}}), EOPNOTSUPP);
    EXPECT_EQ(errno_for({{address, true, many}}), EMSGSIZE);
    EXPECT_EQ(bus.traffic().transfers, 0);
    EXPECT_EQ(errno_for({{address, true, std::span(many).first(2048)}}), 0);
}

TEST_F(OverBridge, NamesTheAddressThatDidNotAcknowledge) {
    const auto read = [&] { Registers(host.i2c, I2cAddress{0x33}).read(0); };
    EXPECT_EQ(errno_of(read), ENXIO);
    EXPECT_THAT(problem_of(read), IsProblem(Diag::chip_not_answering, "NACK", "0x33", "bus 0"));
}

TEST_F(OverBridge, ReportsEachMishapNeverResendsAndRecovers) {
    struct Case {
        BridgeFault mishap;
        int code;
        unsigned carried_out;
    };
    for (const Case each : {Case{BridgeFault::request_dropped, ETIMEDOUT, 0},
                            Case{BridgeFault::request_corrupted, EBADMSG, 0},
                            Case{BridgeFault::request_truncated, ETIMEDOUT, 0},
                            Case{BridgeFault::request_delayed, ETIMEDOUT, 1},
                            Case{BridgeFault::reply_dropped, ETIMEDOUT, 1},
                            Case{BridgeFault::reply_corrupted, EBADMSG, 1},
                            Case{BridgeFault::reply_truncated, EBADMSG, 1},
                            Case{BridgeFault::reply_delayed, ETIMEDOUT, 1}}) {
        SCOPED_TRACE(static_cast<int>(each.mishap));
        bus.reset_traffic();
        fake.corrupt_exchange(2, each.mishap);
        host.i2c.exclusively([&] {
            host.registers.write(fader, 0);
            EXPECT_EQ(errno_of([&] { host.registers.write(fader, 1); }), each.code);
            EXPECT_EQ(host.registers.read(fader), each.carried_out);
        });
        EXPECT_EQ(bus.traffic().transfers, 2 + each.carried_out);
        EXPECT_FALSE(fake.cancel_mishap());
    }
}

TEST_F(OverBridge, CancelsAMishapThatIsStillToCome) {
    fake.corrupt_exchange(2, BridgeFault::reply_dropped);
    host.registers.read(0);
    EXPECT_TRUE(fake.cancel_mishap());
    EXPECT_NO_THROW(host.registers.read(0));
}

TEST_F(OverBridge, IgnoresAnotherProcesssLateAnswerWithTheSameNumber) {
    Host other(fake, clock);
    fake.corrupt_exchange(1, BridgeFault::reply_delayed);
    EXPECT_EQ(errno_of([&] { other.registers.read(d1_current); }), ETIMEDOUT);
    EXPECT_EQ(host.registers.read(fader), 0);
}

TEST_F(OverBridge, GetsPastHalfAFrameLeftInEitherDirection) {
    const auto long_header = bytes_of("52010200 0000 0900 00100000 00000000");
    fake.inject_towards_bridge(long_header);
    EXPECT_EQ(Host(fake, clock).registers.read(d1_current), current_at_reset);
    fake.inject_towards_host(long_header);
    EXPECT_EQ(host.registers.read(d1_current), current_at_reset);
}

TEST_F(OverBridge, KeepsOthersOutOnlyForATurn) {
    Host other(fake, clock);
    host.i2c.exclusively([&] {
        host.i2c.exclusively([&] { host.registers.write(fader, 7); });
        EXPECT_EQ(errno_of([&] { other.registers.write(fader, 9); }), EBUSY);
    });
    EXPECT_EQ(other.registers.read(fader), 7);
}

TEST_F(OverBridge, GivesUpOnABridgeThatSaysNothing) {
    fake.delay = 1h;
    fake.corrupt_exchange(1, BridgeFault::request_delayed);
    EXPECT_EQ(errno_of([&] { host.registers.read(0); }), ETIMEDOUT);
    EXPECT_EQ(errno_of([&] { Host(fake, clock); }), ETIMEDOUT);
    EXPECT_EQ(clock.now(), 2s + 3 * 1s);
}

TEST_F(OverBridge, NeedsOpeningAgainAfterUnplugging) {
    fake.corrupt_exchange(1, BridgeFault::unplugged);
    EXPECT_EQ(errno_of([&] { host.registers.write(fader, 1); }), ENODEV);
    EXPECT_EQ(errno_of([&] { fake.connect(); }), ENOENT);
    fake.plug_in();
    EXPECT_EQ(errno_of([&] { host.registers.read(0); }), ENODEV);
    EXPECT_EQ(Host(fake, clock).registers.read(fader), 0);
}

TEST_F(OverBridge, CountsPastTheLastSequenceNumber) {
    host.bridge->exclusively([&] {
        for (unsigned i = 0; i < 0x10002; ++i)
            host.bridge->command(Subsystem::sys, 1);
    });
    EXPECT_EQ(host.registers.read(d1_current), current_at_reset);
}

TEST_F(OverBridge, FakeServesTheOtherCommands) {
    const auto command = [&](Subsystem subsystem, std::uint8_t opcode, const char* hex) {
        return host.bridge->command(subsystem, opcode, bytes_of(hex));
    };
    EXPECT_EQ(command(Subsystem::sys, 1, "5201"), bytes_of("5201"));
    clock.sleep(258us);
    EXPECT_EQ(command(Subsystem::sys, 3, ""), bytes_of("0201000000000000"));
    EXPECT_EQ(command(Subsystem::i2c, 2, "00"), bytes_of("000000000000 04 000000000000000000"));
    EXPECT_EQ(command(Subsystem::i2c, 4, "00"), bytes_of("a0860100"));
    command(Subsystem::i2c, 3, "00 801a0600");
    EXPECT_EQ(command(Subsystem::i2c, 4, "00"), bytes_of("801a0600"));
    EXPECT_EQ(errno_of([&] { command(Subsystem::i2c, 3, "00 01000000"); }), EINVAL);
    EXPECT_EQ(errno_of([&] { command(Subsystem::i2c, 0, "00 33"); }), ENXIO);
    EXPECT_EQ(errno_of([&] { command(Subsystem::i2c, 1, "00 32 00 0000 0000"); }), EINVAL);
    EXPECT_EQ(errno_of([&] { command(Subsystem::i2c, 1, "00 32 00 0200 0000 48"); }), EMSGSIZE);
    EXPECT_EQ(errno_of([&] { command(Subsystem{0x40}, 0, ""); }), ENOENT);
}

TEST_F(OverBridge, FakeReceivesAsTheFirmwareDoes) {
    const auto complaint_about = [&](const Bytes& bytes) {
        const auto answers = fake.firmware().receive(bytes);
        EXPECT_THAT(answers, ElementsAre(Field(&Frame::type, Type::error)));
        return Bytes(answers.at(0).payload.begin(), answers.at(0).payload.begin() + 5);
    };
    EXPECT_THAT(fake.firmware().receive(bytes_of("00 ff 51")), IsEmpty());
    for (const auto* header :
         {"52020200 0000 0500 00000000 00000000", "52010240 0000 0500 00000000 00000000",
          "52010218 0000 0500 00000000 00000000"})
        EXPECT_EQ(complaint_about(bytes_of(header)), bytes_of("09 0000 0000")) << header;
    EXPECT_EQ(complaint_about(bytes_of("52010200 0000 0500 01100000 00000000")),
              bytes_of("07 0000 0000"));
    EXPECT_EQ(complaint_about(encode({.type = Type::pong, .sequence = 5})),
              bytes_of("09 0000 0500"));
    EXPECT_EQ(complaint_about(encode({.type = Type::request, .sequence = 5, .payload = {0}})),
              bytes_of("07 0000 0500"));

    const auto ping = encode({.type = Type::ping, .sequence = 8});
    EXPECT_THAT(fake.firmware().receive(ping), ElementsAre(Field(&Frame::type, Type::pong)));
    auto damaged = encode({.type = Type::request, .sequence = 5, .payload = ping});
    damaged.back() ^= 1;
    EXPECT_EQ(complaint_about(damaged), bytes_of("08 0000 0500"));

    fake.firmware().power_on();
    EXPECT_EQ(complaint_about(encode({.type = Type::request, .sequence = 5, .payload = {0, 0}})),
              bytes_of("03 0000 0500"));
}

} // namespace
} // namespace lp55::rpbp
