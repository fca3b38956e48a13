// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

TEST(LedplayCommand, CtrlCLeavesTheLedsDark) {
    const ScratchDirectory directory;
    const auto chain = directory.add("chain", "");
    const auto outcome = run({"bash", "-c",
                              "set -m; ledplay --ledchain WS2813:$0:1 --colour fff --for 1h & "
                              "until [ -s $0 ]; do sleep 0.01; done; kill -INT $!; wait $!",
                              chain});
    EXPECT_EQ(outcome.status, 130);
    EXPECT_EQ(contents(chain), std::string("\5\2\3\0\0\0\xff\xff\xff\5\2\3\0\0\0\0\0\0", 18));
}

TEST(LedplayCommand, ASignalLeavesTheTerminalSane) {
    const auto outcome =
        run({"script", "-qec", "timeout -s INT 1 ledplay --size 4x2 --colour f00 --for 1h",
             "/dev/null"});
    ASSERT_THAT(outcome.output, HasSubstr("\033[?25l"));
    EXPECT_GT(outcome.output.rfind("\033[?25h") + 1, outcome.output.rfind("\033[?25l") + 1);
}

TEST(LedplayCommand, AGpioThatWeCannotDriveMapsButIsRefused) {
    EXPECT_THAT(run({"ledplay", "--ledchain", "WS2812.GRB:gpio18:3:X", "--map"}).output,
                HasSubstr("y 0  | 2 1 0\n"));
    const auto outcome = run({"ledplay", "--ledchain", "WS2812.GRB:gpio18:3", "--colour", "fff"});
    EXPECT_NE(outcome.status, 0);
    EXPECT_THAT(outcome, reports(is_error(Diag::usage, "gpio10")));
}

} // namespace
} // namespace lp55::test
