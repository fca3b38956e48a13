// SPDX-License-Identifier: GPL-2.0-only
// What the patched driver does with multi-led nodes, on every chip.
#include "fakes/chips/relatives.hpp"
#include "tests/kernel/guest.hpp"
#include "tests/support/wiring.hpp"

namespace lp55::test {
namespace multi_led_nodes {
namespace {

using namespace testing;
using enum LedColour;

void expect_own_currents_and_levels(BoardGuest& guest, std::size_t index) {
    SCOPED_TRACE(guest.chips[index].title());
    const Rig rig = guest.rig(index);
    const fakes::FakeChip& chip = guest.model(index);
    EXPECT_THAT(first(3, current_tenths(chip)), ElementsAre(20, 25, 10));
    const auto directory = "leds/" + guest.vm->list(rig.path() + "/leds").at(0);
    ASSERT_EQ(rig.echo(directory + "/multi_intensity", "1 2 3"), 0);
    ASSERT_EQ(rig.echo(directory + "/brightness", "255"), 0);
    EXPECT_THAT(chip.light().values, ElementsAre(2, 3, 1, 0, 0, 0, 0, 0, 0));
}

void expect_a_whole_self_test(BoardGuest& guest, std::size_t index) {
    const Rig rig = guest.rig(index);
    const std::vector<int> after_probe{90, 175, 0, 11, 12, 13, 14, 0, 16};
    EXPECT_EQ(current_tenths(rig.chip()), after_probe);
    EXPECT_EQ(rig.cat("selftest"), "OK");
    rig.chip().environment.open_leds = LedMask::all();
    EXPECT_EQ(rig.cat("selftest"),
              "LED 0 FAIL\nLED 4 FAIL\nLED 3 FAIL\nLED 5 FAIL\nLED 6 FAIL\nLED 8 FAIL");
    EXPECT_THAT(peak_tenths(rig.chip()), ElementsAre(60, 0, 0, 11, 12, 13, 14, 0, 16));
    EXPECT_EQ(current_tenths(rig.chip()), after_probe);
}

TEST(MultiLedNodes, EachOutputGetsItsOwnCurrentAndItsOwnTest) {
    std::vector<Wiring> wirings;
    // The blue LED asks for more than it can bear.
    for (const Chip* chip : {&lp5521, &lp5523, &lp55231, &lp5562, &lp5569, &fakes::lp8501})
        wirings.push_back(
            {chip, {multi_led({{2, red, 10, 15}, {0, green, 20, 0}, {1, blue, 30, 25}})}});
    const std::size_t kinds = wirings.size();
    // One multi-led node has a single child, and the others each have a child with no current.
    wirings.push_back({&lp5523,
                       {plain_led({0, white, 90, 60}),
                        multi_led({{4, red, 12, 15}, {3, green, 11, 15}, {2, blue, 0, 15}}),
                        multi_led({{5, amber, 13, 15}}),
                        multi_led({{6, red, 14, 15}, {7, green, 0, 15}, {8, blue, 16, 20}})}});
    wirings.push_back({&lp5562, {multi_led({{0, red, 10, 15}, {4, green, 10, 15}})}});

    BoardGuest guest(on_one_bus(wirings));
    guest.vm->load_driver(DriverKind::patched);
    EXPECT_EQ(guest.vm->read("/sys/module/leds_lp55xx_common/parameters/revision"), "1\n");
    for (std::size_t i = 0; i < kinds; ++i)
        expect_own_currents_and_levels(guest, i);
    expect_a_whole_self_test(guest, kinds);
    EXPECT_THAT(guest.vm->probe_failure(guest.name(kinds + 1)), Optional(HasSubstr("-22")));
    guest.vm->unload_driver();
}

} // namespace
} // namespace multi_led_nodes
} // namespace lp55::test
