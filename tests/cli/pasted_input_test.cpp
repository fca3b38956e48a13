// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test::pasted_input_test {
namespace {

using namespace testing;

const std::string two_arrays =
    "u8 idle[] = {0x9d, 1, 0x40, 16, 0xc0, 0};\nu8 busy[] = {0x9d, 2, 0x40, 240, 0xc0, 0};\n";

TEST(PastedInput, NameChoosesAnArrayForEachEngine) {
    const ScratchDirectory directory;
    const auto file = directory.add("leds.c", two_arrays);
    EXPECT_THAT(run({"lp55asm", file}),
                reports(is_error(Diag::needs_program_name, "busy (3 words)", "--name idle")));
    EXPECT_EQ(run({"lp55asm", "--name", "busy", file, "-f", "sysfs"}).output, "9d0240f0c000\n");
    EXPECT_THAT(run({"lp55sim", "--csv", "engine1", file, "--name", "idle", "engine3", file,
                     "--name", "busy"})
                    .output,
                EndsWith(",16,240,0,0,0,0,0,0,0\n"));
}

TEST(PastedInput, ALoneLineOfAnMceIniIsThatPattern) {
    const std::string line = "PatternMine=30;1;0;g;9d804060c000;9d800000\n";
    EXPECT_THAT(run({"lp55sim", "--csv", "-"}, line).output, EndsWith(",0,0,0,0,0,96,0,0,0\n"));
    EXPECT_THAT(run({"lp55fake", "--csv", "-", "--", "lp55load", "-"}, line).output,
                EndsWith(",0,0,0,0,0,96,0,0,0\n"));
    EXPECT_THAT(run({"lp55asm", "-f", "sysfs", "-"}, line).output,
                StartsWith("engine1 9d804060c000\n"));
    EXPECT_THAT(run({"lp55sim", "--csv", "-"}, "30;1;0;4001c000;4002c000;4003c000").output,
                EndsWith(",1,2,3,0,0,0,0,0,0\n"));
}

TEST(PastedInput, ALoneProgramIsEngine1sForLeds) {
    EXPECT_THAT(run({"lp55sim", "--csv", "--leds", "D3", "-"}, "9d804060c000").output,
                EndsWith(",0,0,96,0,0,0,0,0,0\n"));
}

TEST(PastedInput, APreviewThatIsCutShortSaysSo) {
    const std::string two_minutes = "9d01 7eff c000";
    EXPECT_THAT(run({"lp55sim", "-"}, two_minutes),
                reports(is_note(Diag::preview_cut_short, "--for")));
    EXPECT_EQ(run({"lp55sim", "-", "--for", "10s"}, two_minutes).errors, "");
}

} // namespace
} // namespace lp55::test::pasted_input_test
