// SPDX-License-Identifier: GPL-2.0-only
// Strips and matrices, through the real libusb and libi2c.
#include "fakes/chips/is31fl3731.hpp"
#include "fakes/chips/lp5523.hpp"
#include "tests/kernel/guest.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

TEST(RealLedplay, ReachesTheStripAndTheMatrix) {
    fakes::Lp5523 chip;
    fakes::Is31fl3731 matrix;
    harness::Vm vm(harness::GuestKernel::standard(),
                   {.chips = {{I2cAddress{0x32}, &chip, n900_node()}},
                    .tools_directory = tools_directory(),
                    .work_directory = guest_directory().path(),
                    .log_directory = "",
                    .usb_bridge = true});
    vm.bus().attach(I2cAddress{0x74}, matrix);

    EXPECT_EQ(run_in(vm, {"ledplay", "--ledchain", "WS2812:usb:2", "--colour", "ff8000"}).errors,
              "");
    EXPECT_THAT(vm.bridge().strip().wire(), ElementsAre(31, 255, 0, 31, 255, 0));
    EXPECT_EQ(run_in(vm, {"ledplay", "--matrix", "adafruit_16x9", "--device", "i2c:0:0x74",
                          "--colour", "fff"})
                  .errors,
              "");
    EXPECT_THAT(matrix.picture(), Each(255));
    EXPECT_EQ(run_in(vm, {"ledplay", "--matrix", "adafruit_16x9", "--device", "usb:0x74",
                          "--colour", "808080"})
                  .errors,
              "");
    EXPECT_THAT(matrix.picture(), Each(31));
}

} // namespace
} // namespace lp55::test
