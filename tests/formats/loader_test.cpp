// SPDX-License-Identifier: GPL-2.0-only
// The pattern language is compiled for whatever is to load it.
#include "base/strings.hpp"
#include "formats/language.hpp"
#include "mce/editor/pattern_value.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"
#include "tests/support/station.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace lp55::test {
namespace loader_test {

using namespace std::chrono_literals;
using namespace testing;

TEST(ForTheStockDriver, AFileThatCanFitIsLoaded) {
    const ScratchDirectory directory;
    const Station station(Route::stock_driver);
    const auto outcome = station.lp55load({directory.add("notify.lp", R"(board n900
        forever {
            fade rgb to #00A0FF in 1.5s eased
            wait 500ms
            set rgb to 50%
            fade rgb to off in 0.5s
        })")});
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    const Trace trace = station.watch(3s);
    EXPECT_EQ(trace.lit(), mask_of({5, 6, 7}));
    EXPECT_EQ(std::ranges::max(levels(trace, d(5))), 0xff);
    EXPECT_EQ(std::ranges::max(levels(trace, d(6))), 0xa0);
    EXPECT_EQ(std::ranges::max(levels(trace, d(7))), 128);
}

TEST(ForTheStockDriver, OneThatCannotIsToldOfThePatchedDriver) {
    std::string source;
    for (int i = 1; i < 36; ++i)
        source += fmt::format("set D1 to {}; wait 250ms\n", i * i % 251);
    const ScratchDirectory directory;
    const auto outcome = Station(Route::stock_driver).lp55load({directory.add("a.lp", source)});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::exceeds_stock_slot, "patched driver",
                                          "--device i2c:2:0x32")));
}

/// The map and the programs of the line for a source.
std::vector<std::string> mce_fields(const std::string& source, Diagnostics& warnings) {
    const auto compiled =
        compile_for_loader(std::make_shared<const Source>("a.lp", source),
                           {.board = {.board = &n900_board(), .loaded_by = LoadedBy::mce}});
    const auto line = mce::pattern_line(compiled.image, {}, warnings);
    const auto fields = split(trim(line), ';');
    return {fields.begin() + 3, fields.end()};
}

/// Writes to sysfs what MCE does for a line in the plain form, and returns the LEDs that light.
LedMask play_as_mce(const Station& station, const std::vector<std::string>& fields) {
    const auto write = [&](const std::string& name, const std::string& value) {
        station.host().sysfs.write("/sys/bus/i2c/devices/" + station.device().name() + "/" + name,
                                   value);
    };
    for (const char* engine : {"engine1", "engine2"})
        write(engine + std::string("_mode"), "disabled");
    for (const unsigned led : {5, 6, 7})
        station.device().set_brightness(d(led), 0);
    for (const unsigned number : {1, 2}) {
        std::string map = "0000";
        for (const char letter : std::string(number == 1 ? "bgr" : "BGR"))
            map += fields.at(0).find(letter) == std::string::npos ? '0' : '1';
        const auto engine = "engine" + std::to_string(number);
        write(engine + "_mode", "load");
        write(engine + "_leds", map + "00");
        write(engine + "_load", fields.at(number));
    }
    write("engine2_mode", "run");
    write("engine1_mode", "run");
    return station.watch(3s).lit();
}

TEST(ForMce, ALineLeavesTheNextPatternItsLeds) {
    const std::pair<const char*, LedMask> cases[] = {
        {"forever { set rgb to green; wait 400ms; set rgb to off; wait 400ms }", mask_of({6})},
        {"forever { set r, g to on; wait 1s; set r, g to off; set b to on; wait 1s; set b to off }",
         mask_of({5, 6, 7})},
        {"forever { chase x over r, g, b { set x to on; wait 250ms; set x to off } }",
         mask_of({5, 6, 7})},
    };
    for (const auto& [source, lit] : cases) {
        const Station station(Route::stock_driver);
        Diagnostics warnings;
        const auto fields = mce_fields(source, warnings);
        ASSERT_THAT(warnings, IsEmpty()) << source;
        EXPECT_EQ(play_as_mce(station, fields), lit) << source;
        EXPECT_EQ(play_as_mce(station, {"b", "9d8040ff7e000000", "9d800000"}), mask_of({5}))
            << source;
        EXPECT_EQ(play_as_mce(station, {"R", "9d800000", "9d8040ff7e000000"}), mask_of({7}))
            << source;
    }
}

std::string n900_value(const std::string& program) {
    return pattern_value(mce::find_section("N900"), {&lp5523, read_image(program), {}}, 1, 1, 0s);
}

TEST(ForMce, ASingleRowBecomesTheMapWhichNamesEveryColour) {
    EXPECT_EQ(n900_value("row: dw 0x60\n.segment a\nmux_map_addr row\nset_pwm 1\nmux_sel 5\n"
                         "set_pwm 2\nmux_map_addr row\nset_pwm 3\nend"),
              "1;1;0;rgB;9d8040019d0540029d804003c000;9d000000");
}

TEST(ForMce, AProgramThatMovesTheTableGetsTheExtendedForm) {
    EXPECT_THAT(n900_value("x: dw 0x60\ny: dw 0x30\n.segment a\nmux_map_addr x\nset_pwm 1\n"
                           "mux_map_addr y\nset_pwm 2\nend"),
                StartsWith("1;1;0;000011100;"));
}

} // namespace loader_test
} // namespace lp55::test
