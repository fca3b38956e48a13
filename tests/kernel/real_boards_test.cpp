// SPDX-License-Identifier: GPL-2.0-only
// The main job on the boards that exist: a program for the red LEDs lights those, and safely.
#include "base/strings.hpp"
#include "board/dtc.hpp"
#include "tests/kernel/guest.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/wiring.hpp"

#include <fmt/format.h>

namespace lp55::test {
namespace real_boards {
namespace {

using namespace testing;
using enum LedColour;

struct Case {
    std::string title;
    ChipNode node;
    LedMask reds;
    PerLed<unsigned> currents = {};
    PerLed<unsigned> ratings = {};
    bool has_multi_led = false;
    bool probes = true;
};

Case case_of(std::string title, const Wiring& wiring) {
    Case made{std::move(title), wiring.chip_node(), {}};
    for (const auto& output : wiring.outputs()) {
        if (output.colour == red)
            made.reds |= LedMask(output.led());
        made.currents[output.led()] = output.current;
        made.ratings[output.led()] = output.max_current;
        made.probes &= output.colour.has_value();
    }
    for (const auto& node : wiring.nodes)
        made.has_multi_led |= node.group.has_value();
    return made;
}

/// For a tree whose red LEDs are all alike.
Case case_of(std::string title, ChipNode node, LedMask reds, unsigned current, unsigned rating,
             bool has_multi_led = false) {
    Case made{std::move(title), std::move(node), reds};
    made.currents.values.fill(current);
    made.ratings.values.fill(rating);
    made.has_multi_led = has_multi_led;
    return made;
}

void expect_red_light(BoardGuest& guest, std::size_t index, const Case& wanted,
                      std::optional<DriverKind> driver) {
    const auto device =
        driver ? guest.name(index) : fmt::format("i2c:0:{:#x}", guest.chips[index].node.address());
    fakes::FakeChip& chip = guest.model(index);
    chip.start_recording();
    const auto outcome =
        guest.run({"lp55load", "--device", device, "engine1",
                   wanted.node.chip->is_basic() ? "basic.hex" : "full.hex", "--leds", "red"});
    // The stock driver leaves the outputs of a multi-led node at 17.5 mA.
    const bool may_refuse = driver == DriverKind::stock && wanted.has_multi_led;
    if (wanted.reds.empty() || (may_refuse && outcome.status != 0)) {
        EXPECT_EQ(outcome.status, wanted.reds.empty() ? 2 : 1) << outcome.errors;
        EXPECT_THAT(outcome, reports(wanted.reds.empty()
                                         ? is_error(Diag::unknown_led, "red")
                                         : AnyOf(is_error(Diag::overcurrent, "17.5 mA"),
                                                 is_error(Diag::unrated_overcurrent, "17.5 mA"))));
        EXPECT_THAT(peak_tenths(chip), Each(0));
        return;
    }
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_EQ(chip.trace().lit(), wanted.reds);
    for (const Led led : wanted.reds.leds()) {
        EXPECT_EQ(chip.light()[led], 255) << output_name(led);
        EXPECT_LE(chip.peak_currents()[led].tenths_ma, wanted.ratings[led]) << output_name(led);
        if (!may_refuse)
            EXPECT_EQ(chip.current(led).tenths_ma, wanted.currents[led]) << output_name(led);
    }
}

void expect_red_light_on_every_route(const std::vector<Case>& cases) {
    guest_directory().add("full.hex", "9d8040ffc000");
    guest_directory().add("basic.hex", "40ffc000");
    std::vector<ChipNode> nodes;
    nodes.reserve(cases.size());
    for (const auto& each : cases)
        nodes.push_back(each.node);
    BoardGuest guest(on_one_bus(nodes));

    // I2C comes first, to find the chips as after a reset. The stock driver comes last, since it
    // crashes when it lets go of an LP5562 with a multi-led node.
    using Driver = std::optional<DriverKind>;
    for (const auto& [route, driver] : {std::pair("I2C", Driver()),
                                        {"patched driver", DriverKind::patched},
                                        {"stock driver", DriverKind::stock}}) {
        if (driver)
            guest.vm->load_driver(*driver);
        for (std::size_t i = 0; i < cases.size(); ++i) {
            SCOPED_TRACE(fmt::format("{}, {}", cases[i].title, route));
            if (driver)
                EXPECT_EQ(guest.vm->probe_failure(guest.name(i)).has_value(), !cases[i].probes);
            if (cases[i].probes)
                expect_red_light(guest, i, cases[i], driver);
        }
    }
}

/// The table has a row for each output. Those of a multi-led node have one class device's name.
std::vector<Case> cases_in_table() {
    std::map<std::string, Wiring> chips;
    std::string last_class_device;
    const auto table = contents(corpus_path("tables/boards.tsv"));
    for (const auto line : split(table, '\n')) {
        const auto row = split(line, '\t');
        if (row.size() < 10 || row[0] == "board")
            continue;
        const auto number = [&](std::size_t column) { return parse_unsigned(row[column]).value(); };
        const auto title = fmt::format("{} at {}", row[0], row[3]);
        Wiring& wiring = chips.try_emplace(title, Wiring{find_chip(row[2]), {}}).first->second;
        WiredOutput output{number(4), parse_led_colour(row[6]), number(7), number(8)};
        if (const auto end = row[5].find(":channel"); end == std::string_view::npos)
            output.name = row[5];
        else if (row[5].substr(0, end) != row[2])
            wiring.label = row[5].substr(0, end);

        const auto class_device = title + std::string(row[5]);
        if (std::exchange(last_class_device, class_device) == class_device)
            wiring.nodes.back().outputs.push_back(output);
        else
            wiring.nodes.push_back(row[9] == "yes" ? multi_led({output}) : plain_led(output));
    }
    std::vector<Case> cases;
    cases.reserve(chips.size());
    for (const auto& [title, wiring] : chips)
        cases.push_back(case_of(title, wiring));
    return cases;
}

TEST(RealBoards, EveryBoardOfLinuxAndOpenWrtLightsItsRedLedsSafely) {
    REQUIRE_CORPUS();
    const auto cases = cases_in_table();
    ASSERT_THAT(cases, SizeIs(Ge(21)));
    expect_red_light_on_every_route(cases);
}

TEST(RealBoards, EachShapeOfTreeLightsItsRedLedsSafely) {
    const auto file = [](const char* name, std::size_t chip, auto... expected) {
        return case_of(name, case_chips(name).at(chip), expected...);
    };
    expect_red_light_on_every_route({
        file("access-point", 0, mask_of({1}), 32U, 96U),
        file("named-children", 0, mask_of({7}), 20U, 50U, true),
        file("reversed", 0, mask_of({1}), 10U, 15U),
        file("ring", 0, mask_of({7, 8, 9}), 12U, 15U, true),
        file("sparse", 0, mask_of({5}), 40U, 120U),
        file("twins", 0, mask_of({1}), 10U, 15U),
        file("twins", 1, mask_of({1}), 10U, 15U),
        case_of("n900", find_board_tree("n900").chip(), mask_of({7}), 50, 100),
        case_of("an LP5521", {&lp5521,
                              {plain_led({0, red, 47, 95}), plain_led({1, green, 47, 95}),
                               plain_led({2, blue, 47, 95})}}),
        case_of("no red LED", {&lp5521, {plain_led({0, blue, 47, 95})}, "front"}),
        case_of(
            "an LP55231 with gaps, above the reset current",
            {&lp55231, {plain_led({3, green, 250, 255, "G"}), plain_led({6, red, 250, 255, "R"})}}),
        case_of("an LP5562 with a multi-led node and a plain one",
                {&lp5562,
                 {multi_led({{0, red, 50, 100}, {1, green, 25, 50}, {2, blue, 25, 50}}),
                  plain_led({3, green, 25, 100, "D8"})}}),
        case_of("a multi-led node that can bear the reset current",
                {&lp5562, {multi_led({{0, red, 110, 200}, {1, green, 190, 200}})}}),
        case_of("no colours", {&lp5562, {plain_led({0, std::nullopt, 50, 200, "keys"})}}),
    });
}

TEST(RealBoards, ALargeTreeReachesTheKernelWhole) {
    BoardTree tree = find_board_tree("n900");
    tree.chips[0].source.properties["vendor,data"] = repeated("0123456789", 10'000);
    const BoardGuest guest(tree);
    EXPECT_TRUE(guest.vm->read("/sys/firmware/fdt") ==
                harness::make_device_tree(harness::guest_chips(guest.chips)));
}

std::string kernel_tree(const std::string& name) {
    const auto build = run({source_path("harness/kernel/build")}).output;
    return fmt::format("{}/source/arch/arm/boot/dts/ti/omap/{}.dts", trim(build), name);
}

/// Gives the tools the tree as well, and returns the last row of the light, without its time.
std::string red_light_under(const std::string& tool, const std::string& tree,
                            const std::string& addresses) {
    const auto outcome = run({tool, "--board", tree, "--csv", "-", "--", "sh", "-ec", R"(
        for address in $1; do
            echo 9d8040ffc000 | lp55load --board "$0" engine1 - --leds red >&2 \
                --device "$LP55_SYSFS"/bus/i2c/devices/?-00$address
        done)",
                              tree, addresses});
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    const auto row = split(trim(outcome.output), '\n').back();
    return std::string(row.substr(std::min(row.find(','), row.size())));
}

TEST(RealBoards, TheKernelsOwnN900SourceIsABoard) {
    REQUIRE_FUSE();
    for (const char* tool : {"lp55vm", "lp55fake"})
        EXPECT_EQ(red_light_under(tool, kernel_tree("omap3-n900"), "32"), ",0,0,0,0,0,0,255,0,0");
}

TEST(RealBoards, TheKernelsOwnEchoBlobIsABoard) {
    REQUIRE_FUSE();
    const ScratchDirectory directory;
    const auto blob = directory.add("omap3-echo.dtb",
                                    compile_device_tree(Source::read(kernel_tree("omap3-echo"))));
    for (const char* tool : {"lp55vm", "lp55fake"})
        EXPECT_EQ(red_light_under(tool, blob, "32 33 34 35"),
                  repeated(",0,0,0,0,0,0,255,255,255", 4));
}

} // namespace
} // namespace real_boards
} // namespace lp55::test
