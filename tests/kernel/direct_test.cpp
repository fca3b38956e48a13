// SPDX-License-Identifier: GPL-2.0-only
// The tools themselves, through the real libi2c and libusb.
#include "fakes/chips/lp5523.hpp"
#include "tests/kernel/guest.hpp"
#include "tests/kernel/worker.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

class RealBuses : public Test {
protected:
    struct Guest {
        fakes::Lp5523 chip;
        fakes::Lp5523 behind_bytes;
        harness::Vm vm{harness::GuestKernel::standard(),
                       {.chips = {{I2cAddress{0x32}, &chip, n900_node()},
                                  {I2cAddress{0x33}, &behind_bytes, n900_node(), true}},
                        .tools_directory = tools_directory(),
                        .work_directory = guest_directory().path(),
                        .log_directory = "",
                        .usb_bridge = true}};
    };

    static void SetUpTestSuite() {
        guest_directory().add("one.hex", counting_program(d(1), 96));
        guest_directory().add("two.hex", counting_program(d(2), 96));
    }
    static void TearDownTestSuite() {
        release_after_suite([] { booted.reset(); });
    }

    void SetUp() override {
        if (!booted || booted->vm.has_failed())
            booted = std::make_unique<Guest>();
        booted->vm.bus().log = nullptr;
        booted->vm.unload_driver();
        // A reset, which the chip does not acknowledge.
        errno_of([] { Registers(booted->vm.bus(), I2cAddress{0x32}).write(0x3d, 0xff); });
        booted->chip.forget_violations();
    }

    static Outcome shell(const std::string& script) {
        return run_in(booted->vm, {"sh", "-ec", "PATH=$PATH:/usr/sbin; " + script});
    }
    static void expect_counting(fakes::FakeChip& chip, Led led) {
        chip.start_recording();
        booted->vm.bus().advance(200ms);
        EXPECT_THAT(levels(chip.trace(), led), IsSupersetOf(one_round_of(94)));
        EXPECT_THAT(chip.violations(), IsEmpty());
    }

    static inline std::unique_ptr<Guest> booted;
};

TEST_F(RealBuses, I2cgetAgreesWithLp55ctl) {
    const auto outcome = shell("D='--device i2c:0:0x32'; lp55load $D engine2 one.hex;"
                               "lp55ctl $D set current D7 2.3; lp55ctl $D set d 77;"
                               "i2cset -y 0 0x32 0x49 99; lp55ctl $D status;"
                               "for r in 0x01 0x2c 0x3c; do i2cget -y 0 0x32 $r; done");
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output,
                AllOf(HasSubstr("96 words read back"), HasSubstr("engine2   running"),
                      HasSubstr("faders    0, 99, 0"), HasSubstr("d         77"),
                      ContainsRegex("D7 r +0 +2.3 mA"), EndsWith("0x08\n0x17\n0x4d\n")));
    expect_counting(booted->chip, d(1));
}

TEST_F(RealBuses, AnAdapterThatSendsOnlySingleBytesIsEnough) {
    const auto outcome = shell("lp55load --device i2c:1:0x33 engine1 two.hex");
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    expect_counting(booted->behind_bytes, d(2));
}

TEST_F(RealBuses, ADriversAddressNeedsForceAndItsLimitsStillHold) {
    booted->vm.load_driver(DriverKind::stock);
    booted->vm.bus().reset_traffic();
    const auto refused = shell("lp55load --device i2c:0:0x32 engine1 one.hex");
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused, reports(is_error(Diag::driver_owns_address, "--force")));
    EXPECT_EQ(booted->vm.bus().traffic().transfers, 0);

    const auto forced = shell("D='--device i2c:0:0x32 --force'; lp55load $D engine1 one.hex;"
                              "lp55ctl $D --max-current 25 set current r 11");
    EXPECT_THAT(forced, reports(is_error(Diag::current_too_high, "10 mA")));
    booted->chip.forget_violations();
    expect_counting(booted->chip, d(1));
}

TEST_F(RealBuses, AMissingBusOrChipSaysWhatToDo) {
    EXPECT_THAT(shell("lp55ctl --device i2c:7:0x32 status"),
                reports(is_error(Diag::system_error, "modprobe i2c-dev")));
    EXPECT_THAT(shell("lp55ctl --device i2c:0:0x34 status"),
                reports(is_error(Diag::bus_error, "i2c:0:0x34")));
}

TEST_F(RealBuses, LoadsAndVerifiesOverUsb) {
    const auto outcome = shell("lp55ctl list; lp55load --device usb:0x32 engine3 two.hex;"
                               "lp55ctl --device usb:0x32 verify engine3 two.hex");
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output, StartsWith("usb:RPB-"));
    expect_counting(booted->chip, d(2));
}

TEST_F(RealBuses, TwoLoadsAtOnceNeverInterleave) {
    for (const char* device : {"i2c:0:0x32", "usb:0x32"}) {
        // Each load reads the engines' state, writes its first page, and in the end starts them.
        std::string events;
        booted->vm.bus().log = [&](const std::string& line) {
            // The read of one byte that confirms the state is no event of its own.
            if (Value(line, ContainsRegex(" r ..\n")))
                return;
            for (const auto& [sign, event] :
                 {std::pair{"32 w 00  32 r", 'r'}, {" 9d 0", 'm'}, {"32 w 00 60 20", 's'}})
                if (line.find(sign) != std::string::npos)
                    events += event;
        };
        const auto outcome = shell(fmt::format(
            "for f in one two one two; do lp55load --device {} engine1 $f.hex & done; wait",
            device));
        EXPECT_EQ(outcome.errors, "");
        EXPECT_EQ(events, repeated("rmms", 4)) << device;
    }
}

} // namespace
} // namespace lp55::test
