// SPDX-License-Identifier: GPL-2.0-only
// The kernel tests hold the fake driver against the real one. This is what they cannot reach.
#include "fakes/boards/flat_tree.hpp"
#include "fakes/chips/basic_chip.hpp"
#include "fakes/sysfs/fake_device.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/wiring.hpp"

#include <gmock/gmock.h>

#include <cerrno>

namespace lp55::test {
namespace fake_boards {
namespace {

using namespace testing;
using fakes::DriverKind;
using fakes::FakeDevice;

TEST(FakeBoard, KeepsTheN900sPaths) {
    FakeDevice machine(DriverKind::stock);
    const std::string directory = "/sys/devices/platform/ocp/48072000.i2c/i2c-2/2-0032";
    EXPECT_EQ(machine.sysfs.find(FakeDevice::path)->target, directory);
    EXPECT_EQ(machine.sysfs.find(directory + "/of_node")->target,
              "/sys/firmware/devicetree/base/ocp/i2c@48072000/lp5523@32");
    EXPECT_EQ(machine.sysfs.read(directory + "/of_node/led@6/chan-name"),
              fakes::dt_text("lp5523:r"));
}

TEST(FakeBoard, HasABootTreeWithTheNodesInTheirOrder) {
    FakeDevice machine(std::nullopt, {"reversed", case_chips("reversed")});
    const auto chips = find_chip_nodes(unflatten(machine.sysfs.read("/sys/firmware/fdt"), "fdt"));
    ASSERT_THAT(chips, SizeIs(1));
    EXPECT_THAT(chips[0].source.children,
                ElementsAre(Field(&DtNode::name, "led@2"), Field(&DtNode::name, "led@1"),
                            Field(&DtNode::name, "led@0")));
    EXPECT_EQ(machine.bus.traffic().transfers, 0) << "there is no driver";
}

TEST(FakeBoard, FailsWhereTheStockDriverWouldCrash) {
    const auto tree = on_one_bus(std::vector<Wiring>{
        {&lp5523, {plain_led({0, LedColour::red, 0, 0}), plain_led({1, LedColour::red, 9, 9})}}});
    for (const DriverKind kind : {DriverKind::stock, DriverKind::patched}) {
        FakeDevice machine(kind, tree);
        EXPECT_EQ(errno_of([&] { machine.sysfs.read("/sys/bus/i2c/devices/2-0010/engine1_mode"); }),
                  kind == DriverKind::stock ? EFAULT : 0);
        EXPECT_THAT(machine.warnings(), SizeIs(kind == DriverKind::stock ? 1 : 0));
    }
}

TEST(FakeBoard, HasNoExternalClockIfTheTreeChoosesTheInternalOne) {
    for (const unsigned mode : {0U, 1U, 2U}) {
        BoardTree tree = find_board_tree("n900");
        tree.chips[0].source.properties["clock-mode"] = fakes::dt_byte(mode);
        EXPECT_EQ(FakeDevice(DriverKind::patched, tree).chip.environment.external_clock, mode != 1);
    }
}

TEST(FakeBasicChip, HasACurrentForEachColourAndHonoursLogEn) {
    // The registers of the red channel: the first on an LP5521, and the third on an LP5562.
    for (const auto& [kind, red] : {std::pair(&lp5521, 0), {&lp5562, 2}}) {
        fakes::BasicChip chip(*kind);
        const auto write = [&](int index, int value) {
            chip.write(
                std::array{static_cast<std::uint8_t>(index), static_cast<std::uint8_t>(value)});
        };
        chip.start_recording();
        write(0x00, 0x40);
        write(0x01, 0x3f);
        write(0x05 + red, 100);
        write(0x02 + red, 191);
        EXPECT_NEAR(chip.mean_milliamps(d(1)), 10 * 191 / 255.0, 1e-9);
        write(0x00, 0xc0);
        EXPECT_NEAR(chip.mean_milliamps(d(1)), 2.5, 1e-9);
        write(0x05 + red, 20);
        EXPECT_THAT(first(3, current_tenths(chip)), ElementsAre(20, 175, 175));
        EXPECT_THAT(first(3, peak_tenths(chip)), ElementsAre(100, 0, 0));
    }
}

} // namespace
} // namespace fake_boards
} // namespace lp55::test
