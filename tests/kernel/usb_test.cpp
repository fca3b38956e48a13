// SPDX-License-Identifier: GPL-2.0-only
#include "fakes/chips/lp5523.hpp"
#include "tests/kernel/guest.hpp"
#include "tests/kernel/worker.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

#include <cerrno>
#include <csignal>

namespace lp55::test {
namespace {

using namespace testing;
using fakes::BridgeFault;

constexpr unsigned fader = 0x48;

/// The real libusb and the real xHCI driver, with the fake bridge as the device. One boot serves
/// all.
class RealUsb : public Test {
protected:
    struct Guest {
        fakes::Lp5523 chip;
        harness::Vm vm{harness::GuestKernel::standard(),
                       {.chips = {{I2cAddress{0x32}, &chip, n900_node()}},
                        .tools_directory = tools_directory(),
                        .work_directory = guest_directory().path(),
                        .log_directory = "",
                        .usb_bridge = true}};
    };

    static void TearDownTestSuite() {
        release_after_suite([] { booted.reset(); });
    }

    void SetUp() override {
        if (!booted || vm().has_failed())
            booted = std::make_unique<Guest>();
        vm().plug_in_bridge();
        registers().write(fader, 0);
    }

    static harness::Vm& vm() { return booted->vm; }
    static Registers registers() { return {vm().bus(), I2cAddress{0x32}}; }
    static Outcome client(const std::string& steps) {
        return run_in(vm(), {"sh", "-c", "exec usb_client " + steps});
    }

    static inline std::unique_ptr<Guest> booted;
};

TEST_F(RealUsb, SeesACompositeDeviceWithTwoVendorInterfaces) {
    const std::string device = "/sys/bus/usb/devices/1-1";
    EXPECT_EQ(vm().read(device + "/speed"), "12\n");
    EXPECT_EQ(vm().read(device + ":1.8/interface"), "RPBridge RPBP transport\n");
    EXPECT_EQ(vm().read(device + ":1.9/bInterfaceClass"), "ff\n");
}

TEST_F(RealUsb, LightsAnLedAndReadsRegisters) {
    // Enable, auto-increment with the internal clock, and D3's level. 17.5 mA is the reset value.
    const auto outcome =
        client("write 0 0x40 pause write 0x36 0x5b write 0x18 200 read 0x18 read 0x26");
    EXPECT_EQ(outcome.errors, "");
    EXPECT_EQ(outcome.output, "c8\naf\n");
    EXPECT_EQ(booted->chip.light()[d(3)], 200);
    EXPECT_EQ(booted->chip.light()[d(4)], 0);
}

TEST_F(RealUsb, TakesAnAnswerThatJustFillsItsPackets) {
    // An answer has 25 bytes besides the data.
    const auto outcome = client("burst 39 burst 103");
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
}

TEST_F(RealUsb, ChoosesBySerial) {
    EXPECT_EQ(client("serial fa4e000000005523 read 0x48").output, "00\n");
    const auto outcome = client("serial RPB-1 read 0x48");
    EXPECT_EQ(outcome.status, ENOENT);
    EXPECT_THAT(outcome.errors, AllOf(HasSubstr("'RPB-1'"), HasSubstr("RPB-FA4E000000005523")));
}

TEST_F(RealUsb, WithoutPermissionListsTheBridgeAndNamesTheUdevRule) {
    const auto outcome = client("user 65534 list read 0");
    EXPECT_EQ(outcome.status, EACCES);
    EXPECT_EQ(outcome.output, "RPB-FA4E000000005523\n");
    EXPECT_THAT(outcome.errors, HasSubstr("60-lp55kit.rules"));
}

TEST_F(RealUsb, TellsUnpluggingFromNoDeviceAndWorksWhenPluggedInAgain) {
    vm().bridge().corrupt_exchange(3, BridgeFault::unplugged);
    const auto pulled = client("write 0x48 1 write 0x48 2");
    EXPECT_EQ(pulled.status, ENODEV);
    EXPECT_THAT(pulled.errors, HasSubstr("unplugged"));

    vm().unplug_bridge();
    const auto absent = client("list read 0x48");
    EXPECT_EQ(absent.status, ENOENT);
    EXPECT_EQ(absent.output, "\n");
    EXPECT_THAT(absent.errors, HasSubstr("USB bridge"));

    vm().plug_in_bridge();
    EXPECT_EQ(client("read 0x48").output, "01\n");
}

TEST_F(RealUsb, TimesOutAndLeavesTheBridgeFitForTheNextProcess) {
    for (const auto mishap : {BridgeFault::reply_dropped, BridgeFault::request_truncated}) {
        vm().bridge().corrupt_exchange(2, mishap);
        EXPECT_EQ(client("read 0x26").status, ETIMEDOUT);
        EXPECT_EQ(client("read 0x48").output, "00\n");
    }
}

TEST_F(RealUsb, TwoProcessesTakeTurns) {
    const auto outcome =
        run_in(vm(), {"sh", "-c", "usb_client count 0x48 & usb_client count 0x48; wait"});
    EXPECT_EQ(outcome.errors, "");
    EXPECT_EQ(registers().read(fader), 40);
}

TEST_F(RealUsb, ASignalWaitsForTheEndOfTheTurn) {
    EXPECT_EQ(client("exclusively write 0x48 1 terminate pause write 0x48 2").status,
              128 + SIGTERM);
    EXPECT_EQ(registers().read(fader), 2);
}

TEST(Lp55vmUsb, LeavesTheChipToTheBridgeWithNoDriver) {
    const auto outcome = run({"lp55vm", "--usb", "--driver", "none", "--", "sh", "-c",
                              "usb_client read 0x26; ls /dev/i2c-0 /sys/bus/i2c/devices/0-0032/"});
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output, AllOf(StartsWith("af\n/dev/i2c-0\n"), Not(HasSubstr("driver"))));
}

TEST(Lp55vmUsb, Lp55fakeNeedsADriver) {
    const auto outcome = run({"lp55fake", "--driver", "none", "--", "true"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome, reports(is_error(Diag::usage, "'none'")));
}

} // namespace
} // namespace lp55::test
