// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

TEST(Lp55asm, WritesTisHexToStandardOutput) {
    const auto outcome = run({"lp55asm", "-"}, ".segment program1\nmux_sel 1\nset_pwm 255\n");
    EXPECT_EQ(outcome.status, 0);
    const auto zeros = repeated("00 ", 15) + "00\n";
    EXPECT_EQ(outcome.output,
              "9D 01 40 FF " + zeros.substr(12) + repeated(zeros, 11) + "@ 00 program1\n\n");
}

TEST(Lp55asm, ChoosesTheFormatByTheOutputsName) {
    const ScratchDirectory directory;
    const auto source = directory.add("a.src", "set_pwm 255\nend");
    ASSERT_EQ(run({"lp55asm", source, "-o", directory.path("a.BIN")}).status, 0);
    EXPECT_EQ(contents(directory.path("a.BIN")), std::string("\x40\xff\xc0\x00", 4));
    EXPECT_THAT(run({"lp55asm", "-d", directory.path("a.BIN")}).output, HasSubstr("set_pwm 255"));
}

TEST(Lp55asm, NeedsToBeToldThatAHexIsForTheLp5562) {
    EXPECT_THAT(run({"lp55asm", "-d", "-"}, "43 63").output, HasSubstr("ramp 1.547, -99"));
    EXPECT_THAT(run({"lp55asm", "-d", "--chip", "LP5562", "-"}, "43 63").output,
                HasSubstr("ramp 4688, 100"));
}

TEST(Lp55asm, LosesNothingOnAnError) {
    const ScratchDirectory directory;
    const auto old = directory.add("out.hex", "old");
    const auto outcome = run({"lp55asm", "-", "-o", old}, "ld ra, 300\n");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(at_line(1, 8, is_error(Diag::out_of_range, "255", "300"))));
    EXPECT_EQ(contents(old), "old");

    const auto source = directory.add("a.src", "end ; precious");
    EXPECT_EQ(run({"lp55asm", source, "-o", source}).status, 2);
    EXPECT_EQ(contents(source), "end ; precious");
    EXPECT_THAT(run({"lp55asm", "-"}, repeated("4000", 97)),
                reports(is_error(Diag::program_too_long, "97", "96")));
}

} // namespace
} // namespace lp55::test
