// SPDX-License-Identifier: GPL-2.0-only
// A breakout board on a laptop has no device tree.
#include "tests/kernel/guest.hpp"

#include <cerrno>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

TEST(NewDevice, HasNineLedsAtFiveMilliampsOrAtTheParameter) {
    fakes::Lp5523 described;
    fakes::Lp5523 breakout(lp55231);
    breakout.environment.external_clock = false;
    const auto vm = boot({{I2cAddress{0x32}, &described, n900_node()}});
    vm->bus().attach(I2cAddress{0x33}, breakout);
    vm->load_driver(DriverKind::patched);

    const std::string adapter = "/sys/bus/i2c/devices/i2c-0/";
    const std::string parameter = "/sys/module/leds_lp55xx_common/parameters/default_current";
    for (const double milliamps : {5.0, 12.0}) {
        vm->timeline().release();
        vm->write(adapter + "new_device", "lp55231 0x33\n");
        const Rig rig = rig_on(*vm, breakout, "0-0033");
        EXPECT_EQ(rig.echo("leds/lp55231:channel8/led_current", "121"), EINVAL);
        const auto outcome = run_in(
            *vm, {"sh", "-c", "echo 9d8040ffc000 | lp55load --device 0-0033 engine1 - --leds all"});
        ASSERT_EQ(outcome.status, 0) << outcome.errors;
        EXPECT_EQ(rig.watch(1s).lit(), LedMask::all());
        for (const Led led : all_leds)
            EXPECT_DOUBLE_EQ(breakout.mean_milliamps(led), milliamps);
        vm->write(adapter + "delete_device", "0x33\n");
        vm->write(parameter, "120");
    }

    vm->write(parameter, "0");
    vm->write(adapter + "new_device", "lp55231 0x33\n");
    EXPECT_THAT(vm->probe_failure("0-0033"), Ne(std::nullopt));
}

} // namespace
} // namespace lp55::test
