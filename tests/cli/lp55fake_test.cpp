// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

Outcome script(std::vector<std::string> options, const std::string& text) {
    options.insert(options.begin(), "lp55fake");
    options.insert(options.end(),
                   {"--", "bash", "-c", R"(cd "$LP55_SYSFS/class/leds/lp5523:r/device"; )" + text});
    return run(options);
}

TEST(Lp55fake, ServesAShellScriptAndRecordsTheLight) {
    REQUIRE_FUSE();
    const auto outcome = script({"--driver", "stock", "--csv", "-"}, R"(
        echo load >engine1_mode; echo 000000100 >engine1_leds
        echo 9d8040ff7e004011c000 >engine1_load; echo run >engine1_mode; cat engine1_mode)");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.output, MatchesRegex("run\nms,D1,D2,D3,D4,D5,D6,D7,D8,D9\n"
                                             "0.000,0,0,0,0,0,0,0,0,0\n"
                                             "[0-9.]+,0,0,0,0,0,0,255,0,0\n"
                                             "[0-9.]+,0,0,0,0,0,0,17,0,0\n"));
}

TEST(Lp55fake, HandsTheDriversErrnoToEchoAndReturnsTheStatus) {
    REQUIRE_FUSE();
    const auto outcome =
        script({}, "export LC_ALL=C; echo banana >engine1_mode; echo " + repeated("4000", 97) +
                       " >engine1_load; cat engine1_load; echo >new; exit 9");
    EXPECT_EQ(outcome.status, 9);
    EXPECT_THAT(outcome.errors, MatchesRegex(".*Invalid argument.*No space left on device.*"
                                             "Permission denied.*Permission denied.*"));
}

TEST(Lp55fake, HasTheFirmwareRoute) {
    REQUIRE_FUSE();
    const auto outcome = script({"--report"}, R"(set -e; f=$LP55_SYSFS/class/firmware/lp5523
        echo 2 >select_engine; echo 1 >$f/loading; echo 9d0540ffc000 >$f/data; echo 0 >$f/loading
        echo 1 >run_engine; test ! -e $f)");
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("D5 b │"), HasSubstr("0 violations")));
}

TEST(Lp55fake, RunsLp55loadByAnyNameForTheDevice) {
    REQUIRE_FUSE();
    const auto outcome = script({}, R"(set -e
        for device in 2-0032 /sys/bus/i2c/devices/2-0032/ "$LP55_SYSFS/class/leds/lp5523:g" .; do
            echo 9d0140ff | lp55load --device "$device" engine1 - | grep -c 'read back'
        done)");
    EXPECT_EQ(outcome.output, "1\n1\n1\n1\n") << outcome.errors;
}

TEST(Lp55fake, InjectsFaults) {
    const auto example = source_path("userspace/examples/tour.hex");
    const auto corrupted =
        run({"lp55fake", "--corrupt", "3:0", "--", "lp55load", "engine1", example});
    EXPECT_EQ(corrupted.status, 1);
    EXPECT_THAT(corrupted.errors, HasSubstr("word 3 (0x03"));
    const auto failed =
        run({"lp55fake", "--fail-transfer", "1", "--", "lp55load", "engine1", example});
    EXPECT_THAT(failed.errors, HasSubstr("engine1_mode: Input/output error (EIO)"));
}

TEST(Lp55fake, SaysWhatItCannotDoWithoutFuse) {
    const auto outcome = run({"lp55fake", "--no-fuse", "--", "true"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.errors, HasSubstr("only lp55load"));
}

} // namespace
} // namespace lp55::test
