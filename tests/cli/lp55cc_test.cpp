// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

const std::string yellow_blink =
    "forever { set r, g to 9; wait 250ms; set r, g to off; wait 250ms }\n";

TEST(Lp55cc, WritesEveryFormatWithTheSameLight) {
    const ScratchDirectory directory;
    const auto source = source_path("userspace/examples/rainbow.lp");
    const auto light = [](const std::string& file) {
        return run({"lp55sim", file, "--for", "7s", "--csv"}).output;
    };
    ASSERT_GT(light(source).size(), 10000);
    for (const char* name : {"out.hex", "out.src", "out.lst", "out.c"}) {
        const auto outcome = run({"lp55cc", source, "-o", directory.path(name)});
        EXPECT_THAT(outcome.output, AllOf(HasSubstr("of 96 words"), HasSubstr("worst error")));
        EXPECT_EQ(light(directory.path(name)), light(source)) << name;
    }
}

TEST(Lp55cc, WritesALineThatMceItselfCanPlay) {
    EXPECT_EQ(
        run({"lp55cc", "-", "-f", "mce", "--name", "PatternX", "--priority", "7"}, yellow_blink)
            .output,
        "PatternX=7;1;0;rg;9d804009600040006000a001;9d800000\n");
}

TEST(Lp55cc, ASysfsStringHasTheEnginesInTheOrderOfLinux) {
    const auto engine_of_red = [](const char* format) {
        return run({"lp55cc", "-", "--board", "meraki-mr33", "-f", format}, "set red to on").errors;
    };
    EXPECT_THAT(engine_of_red("sysfs"), HasSubstr("engine1   2 words"));
    EXPECT_THAT(engine_of_red("hex"), HasSubstr("engine3   2 words"));
}

TEST(Lp55cc, AMistakeOrAnMceIniLeavesTheOldOutput) {
    const ScratchDirectory directory;
    const auto old = directory.add("old.hex", "old");
    const auto outcome = run({"lp55cc", directory.add("bad.lp", "set D1 to 300\n"), "-o", old});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(at_line(1, 11, is_error(Diag::invalid_level))));
    EXPECT_EQ(contents(old), "old");
    const auto ini = directory.add("mce.ini", "[LED]\n");
    EXPECT_EQ(run({"lp55cc", "-", "-o", ini}, yellow_blink).status, 2);
    EXPECT_EQ(contents(ini), "[LED]\n");
}

TEST(Lp55cc, APatternForAPhoneWithOneLedDrivesThatOne) {
    const ScratchDirectory directory;
    const auto ini = directory.add(
        "mce.ini", "[LED]\nLEDPatterns=\n[LEDPatternLystiRM680]\n[LEDPatternNJoyRM696]\n");
    const auto add = [&](const char* phone, const char* source) {
        return run({"lp55pattern", "--file", ini, "--section", phone, "add", "P", "-"}, source);
    };
    EXPECT_THAT(add("N950", "set D1 to on"), reports(is_error(Diag::cannot_edit, "D9")));
    EXPECT_THAT(add("N950", "set r to on"), reports(is_error(Diag::unknown_led, ": led")));
    EXPECT_EQ(add("N9", "set all to on").status, 0);
    EXPECT_THAT(contents(ini), HasSubstr("P=30;1;0;40ffc000"));
}

TEST(Lp55cc, ReplacingAPatternSaysWhichSettingsWereReset) {
    const ScratchDirectory directory;
    const auto ini = directory.add("mce.ini", contents(source_path("userspace/examples/mce.ini")));
    const auto add = [&](const char* name) {
        return run({"lp55pattern", "--file", ini, "add", name, "-", "--timeout", "9"},
                   yellow_blink);
    };
    EXPECT_THAT(add("PatternPowerOn"),
                reports(is_note(Diag::information, "use --priority 10 --screen-on 3")));
    EXPECT_EQ(add("PatternCommunicationSMS").errors, "");
}

TEST(Lp55cc, EachLedOfARecordingTakesItsOwnPeriod) {
    // D1 is dark for two of D2's periods before the end, which must not pass for a lead-in.
    std::string csv = "ms,D1,D2\n";
    for (int time = 0; time < 6700; time += 10)
        if (time % 1700 == 0 || time % 1700 == 400 || time % 150 == 0)
            csv += fmt::format("{},{},{}\n", time, time % 1700 < 400 ? 200 : 0,
                               time % 300 < 150 ? 90 : 0);
    const auto source = [&](const char* periods) {
        return run({"lp55cc", "-", "--period", periods, "-f", "lp"}, csv);
    };
    for (const char* periods : {"300ms,1.7s", "1.7s, 300ms"}) {
        std::string text = source(periods).output;
        std::erase(text, ' ');
        EXPECT_THAT(text,
                    AllOf(HasSubstr("forever{\nsetD1to200\nwait400ms\nsetD1to0\nwait1.3s\n}"),
                          HasSubstr("forever{\nsetD2to90\nwait150ms\nsetD2to0\nwait150ms\n}")));
    }
    EXPECT_THAT(source("1.7s,1s"), reports(is_error(Diag::not_periodic, "D2")));
    EXPECT_EQ(source("1.7s,").status, 2);
}

TEST(Lp55cc, TheOtherToolsTakeTheLanguageWithTheirOwnBoard) {
    const auto loaded =
        run({"lp55fake", "--no-fuse", "--csv", "-", "--", "lp55load", "-"}, yellow_blink);
    EXPECT_THAT(loaded.output, HasSubstr(",0,0,0,0,0,9,9,0,0\n")) << loaded.errors;
    EXPECT_THAT(run({"lp55sim", "-", "--board", "n900", "--csv"}, yellow_blink).output,
                HasSubstr(",0,0,0,0,0,9,9,0,0\n"));
    const ScratchDirectory directory;
    const auto ini = directory.add("mce.ini", contents(source_path("userspace/examples/mce.ini")));
    EXPECT_EQ(run({"lp55pattern", "--file", ini, "add", "PatternX", "-"}, yellow_blink).errors, "");
    EXPECT_THAT(contents(ini), HasSubstr("PatternX=30;1;0;rg;9d80"));
}

} // namespace
} // namespace lp55::test
