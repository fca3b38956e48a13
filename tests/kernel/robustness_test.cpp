// SPDX-License-Identifier: GPL-2.0-only
// Probe, unbind and races: what only a real kernel has.
#include "tests/kernel/guest.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

int rebind(
    const Rig& rig, const std::function<void()>& between = [] {}) {
    rig.echo("/sys/bus/i2c/drivers/lp5523x/unbind", "0-0032");
    between();
    return rig.echo("/sys/bus/i2c/drivers/lp5523x/bind", "0-0032");
}

/// As a boot loader might leave it: D1 lit, and D2 on a fader that is 0.
void leave_a_mess(const Rig& rig) {
    Registers registers(rig.bus(), I2cAddress{0x32});
    registers.write(0x00, 0x40);
    rig.bus().advance(1ms);
    registers.write(0x16, 255);
    registers.write(0x07, 0x40);
}

bool is_as_new(const Rig& rig) {
    rig.timeline().hold();
    const bool dark = rig.watch(10ms).lit().empty();
    const bool works =
        rig.start(1, "9d80 40ff c000", "111111111") == 0 && rig.watch(10ms).lit() == LedMask::all();
    const bool currents_set = std::ranges::all_of(
        all_leds, [&](Led led) { return rig.chip().mean_milliamps(led) == 5.0; });
    rig.timeline().release();
    return dark && works && currents_set;
}

struct Sweep {
    int transfers = 0;
    int hidden = 0;  ///< Probe succeeded, and the failure was not in the check of the reset.
    int harmful = 0; ///< Probe succeeded, and left the chip in a wrong state.
};

Sweep fail_each_transfer_of_probe(DriverKind kind) {
    const Rig rig = quick_rig(kind);
    rig.timeline().release();
    // The chip is enabled, reset and read, and the driver tries those three again.
    constexpr std::size_t reset_transfers = 3;
    Sweep sweep;
    for (std::size_t transfer = 1;; ++transfer) {
        const int code = rebind(rig, [&] {
            leave_a_mess(rig);
            rig.bus().fail_transfer(transfer);
        });
        if (rig.bus().cancel_fault())
            return sweep;
        ++sweep.transfers;
        if (code != 0) {
            EXPECT_GT(transfer, reset_transfers);
            EXPECT_EQ(rebind(rig), 0) << "after transfer " << transfer;
            continue;
        }
        sweep.hidden += transfer > reset_transfers ? 1 : 0;
        sweep.harmful += is_as_new(rig) ? 0 : 1;
    }
}

TEST(Probe, ReportsEveryFailedTransferAndMakesUpForALostReset) {
    const Sweep patched = fail_each_transfer_of_probe(DriverKind::patched);
    EXPECT_GT(patched.transfers, 100);
    EXPECT_EQ(patched.hidden, 0);
    EXPECT_EQ(patched.harmful, 0);
}

TEST(Probe, OfTheStockDriverMissesALostResetAndALostCurrent) {
    const Rig rig = quick_rig(DriverKind::stock);
    rig.timeline().release();
    ASSERT_EQ(rebind(rig, [&] { rig.bus().reset_traffic(); }), 0);
    ASSERT_EQ(rig.bus().traffic().transfers, 135);
    // The reset, the first change of mode, and the last current.
    for (const auto& [transfer, harmless] : {std::pair{1, false}, {125, true}, {135, false}}) {
        EXPECT_EQ(rebind(rig,
                         [&, transfer = transfer] {
                             leave_a_mess(rig);
                             rig.bus().fail_transfer(transfer);
                         }),
                  0)
            << transfer;
        if (!harmless)
            EXPECT_FALSE(is_as_new(rig)) << transfer;
    }
}

class BothDrivers : public TestWithParam<DriverKind> {
protected:
    bool is_stock() const { return GetParam() == DriverKind::stock; }

    /// Whether the kernel warned or panicked. It needs a guest of its own.
    bool upsets_kernel(const DtNode& node, const std::function<void(const Rig&)>& work) const {
        fakes::Lp5523 chip;
        const auto vm = boot({{I2cAddress{0x32}, &chip, node}});
        try {
            vm->load_driver(GetParam());
            work(rig_on(*vm, chip, "0-0032"));
            return false;
        } catch (const harness::VmFailure& failure) {
            using Kind = harness::VmFailure::Kind;
            if (!is_stock() ||
                (failure.kind() != Kind::kernel_warning && failure.kind() != Kind::kernel_panic))
                throw;
            vm->forget_failure();
            return true;
        }
    }
};

INSTANTIATE_TEST_SUITE_P(, BothDrivers, Values(DriverKind::stock, DriverKind::patched),
                         driver_name);

TEST_P(BothDrivers, OnlyStockUsesAFreedChipWhenFirmwareComesAfterUnbind) {
    EXPECT_EQ(upsets_kernel(n900_node(),
                            [](const Rig& rig) {
                                const std::string directory = "/sys/class/firmware/lp5523/";
                                rig.echo("select_engine", "1");
                                while (!rig.sysfs().exists(directory + "data"))
                                    rig.clock().sleep(1ms);
                                rig.echo("/sys/bus/i2c/drivers/lp5523x/unbind", "0-0032");
                                rig.echo(directory + "loading", "1");
                                rig.echo(directory + "data", "c000");
                                rig.echo(directory + "loading", "0");
                                while (rig.cat("/sys/module/leds_lp55xx_common/refcnt") != "1")
                                    rig.clock().sleep(1ms);
                            }),
              is_stock());
}

TEST_P(BothDrivers, OnlyStockLetsATriggerBeSetOnAnLedThatIsGoingAway) {
    EXPECT_EQ(
        upsets_kernel(n900_node(),
                      [&](const Rig& rig) {
                          const auto race = R"(cd /sys/bus/i2c/drivers/lp5523x; exec 2>&-
                      for led in kb1 kb3 b r; do
                          while :; do echo pattern >/sys/class/leds/lp5523:$led/trigger; done & writers="$writers $!"
                      done
                      for i in 1 2 3; do sleep 0.1; echo 0-0032 >unbind; echo 0-0032 >bind; done; kill $writers)";
                          rig.timeline().release();
                          // On stock the first round does it, unless no writer happens to run in
                          // the window.
                          for (int round = 0; round < (is_stock() ? 100 : 2); ++round)
                              run_in(dynamic_cast<harness::Vm&>(rig.sysfs()), {"sh", "-c", race});
                      }),
        is_stock());
}

TEST_P(BothDrivers, OnlyStockCrashesWhenTheFirstOutputIsNotConnected) {
    DtNode node = n900_node();
    node.children.front().properties.erase("led-cur");
    EXPECT_EQ(upsets_kernel(node,
                            [](const Rig& rig) {
                                rig.chip().environment.open_leds = mask_of({1, 9});
                                EXPECT_EQ(rig.cat("selftest"), "LED 8 FAIL");
                            }),
              is_stock());
}

TEST_P(BothDrivers, OnlyStockLeavesAnLedLitWhenTheSelfTestFails) {
    const Rig rig = make_rig(GetParam());
    // The status read after the first LED's measurement.
    rig.bus().fail_transfer(8);
    EXPECT_EQ(rig.cat("selftest"), "FAIL");
    EXPECT_EQ(rig.watch(1s).lit().empty(), !is_stock());
}

TEST_P(BothDrivers, OnlyStockStopsAnEngineInTheMiddleOfAnotherWritersLoad) {
    const Rig rig = quick_rig(GetParam());
    const auto intrusions = [&] {
        return std::ranges::count(rig.chip().violations(), fakes::Rule::memory_outside_load,
                                  &fakes::Violation::rule);
    };
    const auto race = R"(cd "$0"; for i in $(seq 40); do echo "$1" >engine1_load; done &
                         for i in $(seq 40); do echo 0 >run_engine; done; wait)";
    // On stock it is lost in the first round, unless the two happen not to overlap at all.
    for (int round = 0; round < (is_stock() ? 50 : 2) && intrusions() == 0; ++round)
        ASSERT_EQ(
            run_in(guest(), {"sh", "-c", race, rig.path(), counting_program(d(1), 96)}).status, 0);
    EXPECT_EQ(intrusions() > 0, is_stock());
}

TEST(Stress, TenThousandOperationsFromFourWritersGiveNoWarning) {
    const Rig rig = make_rig(DriverKind::patched);
    rig.timeline().release();
    guest().set_timeout(15min);
    const auto outcome = run_in(guest(), {"sysfs_stress", rig.path(), "10000"});
    guest().set_timeout(harness::VmOptions().timeout);
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    // Each kind of operation must have succeeded often enough to mean something.
    EXPECT_THAT(outcome.output,
                AllOf(ContainsRegex("(^|\n)bind [1-9]"), ContainsRegex("unbind [1-9]"),
                      ContainsRegex("rmmod [1-9]"), ContainsRegex("insmod [1-9]"),
                      ContainsRegex("load [0-9]{3}"), ContainsRegex("hw_pattern [0-9]{2}"),
                      ContainsRegex("firmware [1-9]"), HasSubstr("total 10000")));
    EXPECT_THAT(rig.violations(), IsEmpty());
    std::fputs(outcome.output.c_str(), stdout);
    ASSERT_EQ(rebind(rig), 0);
    EXPECT_TRUE(is_as_new(rig));
}

} // namespace
} // namespace lp55::test
