// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

#include <unistd.h>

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
                       " >engine1_load; cat run_engine; echo >new; exit 9");
    EXPECT_EQ(outcome.status, 9);
    EXPECT_THAT(outcome.errors, MatchesRegex(".*Invalid argument.*No space left on device.*"
                                             "Permission denied.*Permission denied.*"));
}

TEST(Lp55fake, SaysWhyAScriptThatExistsCannotRun) {
    REQUIRE_FUSE();
    const ScratchDirectory scratch;
    const auto path = scratch.add("led.sh", "#!/bin/sh\r\ntrue\r\n");
    ASSERT_EQ(run({"chmod", "+x", path}).status, 0);
    const auto outcome = run({"lp55fake", "--", path});
    EXPECT_EQ(outcome.status, 127);
    EXPECT_THAT(outcome.errors, HasSubstr("CRLF"));
    EXPECT_THAT(run({"lp55fake", "--", path + "x"}).errors, Not(HasSubstr("CRLF")));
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
    EXPECT_THAT(corrupted, reports(is_error(Diag::verification_failed, "word 3 (0x03")));
    const auto failed =
        run({"lp55fake", "--fail-transfer", "1", "--", "lp55load", "engine1", example});
    EXPECT_THAT(failed, reports(is_error(Diag::system_error, "engine1_mode", "EIO")));
}

TEST(Lp55fake, SaysWhatItCannotDoWithoutFuse) {
    const auto outcome = run({"lp55fake", "--no-fuse", "--", "true"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::unsupported, "lp55load")));
}

std::string case_tree(const std::string& name) {
    return source_path("tests/boards/" + name + ".dts");
}

/// A board with one LP5523 on each of two buses.
std::string two_buses(const std::string& second_address, const std::string& second_colour) {
    const auto bus = [](const std::string& name, const std::string& address,
                        const std::string& colour) {
        return name + " { leds { compatible = \"national,lp5523\"; reg = <" + address +
               ">; led@0 { reg = <0>; " + colour + " led-cur = /bits/ 8 <10>; }; }; };";
    };
    return R"(/dts-v1/; / { aliases { i2c1 = "/one"; i2c4 = "/two"; };)" +
           bus("one", "0x32", "color = <1>;") + bus("two", second_address, second_colour) + "};";
}

TEST(Lp55fake, ReportsOnEveryChipOfABoard) {
    REQUIRE_FUSE();
    const auto outcome = run({"lp55fake", "--board", case_tree("twins"), "--csv", "-", "--report",
                              "--", "sh", "-ec", R"(cd "$LP55_SYSFS/class/leds"
        echo 7 >lp5523:channel1_1/brightness; sleep 0.01; echo 9 >lp5523:channel0/brightness)"});
    EXPECT_EQ(outcome.errors, "");
    EXPECT_THAT(outcome.output,
                MatchesRegex("ms,0x32:D1(,0x32:D.){8},0x33:D1(,0x33:D.){8}\n"
                             "0.000(,0){18}\n"
                             "[0-9.]+(,0){9},0,7(,0){7}\n"
                             "[0-9.]+,9(,0){8},0,7(,0){7}\n"
                             "\nLP5523 at 0x32\nD1 [^\n]*\n[^\n]*\n"
                             "\nLP5523 at 0x33\nD2 [^\n]*\n[^\n]*\n"
                             "\n2 transfers and 6 bytes on the bus; 0 violations[^\n]*\n"));
}

TEST(Lp55fake, WarnsOfAnLedThatWasLitAboveItsRating) {
    REQUIRE_FUSE();
    const auto flash = [](const char* driver) {
        return run({"lp55fake", "--board", case_tree("ring"), "--driver", driver, "--report", "--",
                    "sh", "-ec", R"(cd "$LP55_SYSFS/class/leds/q2:channel2"
            echo 0 0 255 >multi_intensity; echo 255 >brightness; echo 0 >brightness)"});
    };
    EXPECT_THAT(
        diagnostics_of(flash("stock")),
        ElementsAre(is_warning(Diag::led_overdriven, "D9", "0x33 (q2)", "17.5 mA", "1.5 mA")));
    EXPECT_EQ(flash("patched").errors, "");
}

TEST(Lp55fake, CorruptsTheMemoryOfEveryChip) {
    const auto outcome = run({"lp55fake", "--board", case_tree("twins"), "--corrupt", "1:0", "--",
                              "lp55load", "--device", "2-0033", "engine1", "-"},
                             "9d0140ffc000");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::verification_failed, "word 1 (0x01")));
}

TEST(Lp55fake, PointsToLp55vmForOtherChips) {
    const auto outcome = run({"lp55fake", "--board", case_tree("access-point"), "--", "true"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::unsupported, "LP5562", "lp55vm")));
}

TEST(Lp55fake, NumbersBusesByTheirAliasesAndSaysWhyAProbeFailed) {
    REQUIRE_FUSE();
    const ScratchDirectory directory;
    const auto outcome =
        run({"lp55fake", "--board", directory.add("b.dts", two_buses("0x33", "")), "--", "sh", "-c",
             R"(cd "$LP55_SYSFS/bus/i2c"; echo d*/*-003? d*/*/*-003?)"});
    EXPECT_THAT(outcome.output, AllOf(StartsWith("devices/1-0032 devices/4-0033 "),
                                      EndsWith(" drivers/lp5523x/1-0032\n")));
    EXPECT_THAT(outcome, reports(is_warning(Diag::probe_failed, "0x33", "led@0", "'color'")));
}

TEST(Lp55fake, RefusesTwoChipsAtOneAddress) {
    const ScratchDirectory directory;
    const auto outcome =
        run({"lp55fake", "--board", directory.add("b.dts", two_buses("0x32", "color = <2>;")), "--",
             "true"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::unsupported, "/one/leds", "/two/leds", "0x32")));
}

TEST(Lp55fake, StandsForLinux612UnlessToldOtherwise) {
    for (const std::string where : {"--report", "--no-fuse"}) {
        const auto test_under = [&](const std::string& release) {
            return run({"env", "LP55_KERNEL_RELEASE=" + release, "lp55fake", where, "--driver",
                        "stock", "--board", case_tree("sparse"), "--", "lp55ctl", "selftest"});
        };
        EXPECT_EQ(test_under("").status, 0);
        EXPECT_THAT(test_under("6.1.0"), reports(is_error(Diag::unsafe_self_test, "6.1.0")));
    }
    REQUIRE_FUSE();
    EXPECT_THAT(script({}, "echo $LP55_KERNEL_RELEASE").output, StartsWith("6.12."));
}

class Lp55fakeAtSys : public Test {
protected:
    void SetUp() override {
        REQUIRE_FUSE();
        if (run({"unshare", "--map-root-user", "--mount", "true"}).status != 0)
            GTEST_SKIP() << "user namespaces cannot be used";
    }

    static constexpr const char* literal_script = R"(id -u | grep -qx 0
        echo load >/sys/class/leds/lp5523:r/device/engine1_mode
        echo 9d0740ffc000 >/sys/class/i2c-adapter/i2c-2/2-0032/engine1_load
        echo run >/sys/bus/i2c/devices/2-0032/engine1_mode)";
};

TEST_F(Lp55fakeAtSys, RunsAScriptWithLiteralPathsAndHidesTheFakeFromOthers) {
    const auto outcome = run({"lp55fake", "--sys", "--csv", "-", "--", "sh", "-ec",
                              std::string(literal_script) +
                                  "; lp55ctl status >&2; grep -c ' /sys fuse' /proc/mounts; "
                                  "grep -c ' /sys fuse' /proc/" +
                                  std::to_string(getpid()) + "/mounts || true"});
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output, AllOf(StartsWith("1\n0\n"), EndsWith(",0,0,0,0,0,0,255,0,0\n")));
    EXPECT_THAT(outcome.errors, HasSubstr("2-0032"));
}

TEST_F(Lp55fakeAtSys, NeedsNoRoot) {
    // Another user may not be able to reach the build directory.
    const ScratchDirectory directory;
    run({"cp", tools_directory() + "/lp55fake", directory.path()});
    run({"chmod", "-R", "a+rx", directory.path()});
    std::vector<std::string> command{
        directory.path("lp55fake"), "--sys", "--csv", "-", "--", "sh", "-ec", literal_script};
    if (geteuid() == 0)
        command.insert(command.begin(),
                       {"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"});
    const auto outcome = run(command);
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_THAT(outcome.output, EndsWith(",0,0,0,0,0,0,255,0,0\n"));
}

TEST_F(Lp55fakeAtSys, RunsPublishedSequencesAsTheyAreWritten) {
    REQUIRE_CORPUS();
    for (const auto& [name, lit] : {std::pair("yellow-two-engines", "D6 g │.*D7 r │"),
                                    {"firmware-interface", "on the bus"}}) {
        const auto outcome =
            run({"lp55fake", "--sys", "--report", "--", "sh", "-ec",
                 R"(grep ^/sys "$0" | while read -r path value; do echo "$value" >"$path"; done)",
                 corpus_path(std::string("sysfs/n900-") + name + ".tsv")});
        EXPECT_EQ(outcome.status, 0) << outcome.errors;
        EXPECT_THAT(outcome.output, ContainsRegex(lit));
    }
}

TEST_F(Lp55fakeAtSys, SaysWhatTheSystemLacks) {
    // Each of these changes only the namespaces that are made for it.
    const auto after = [](const std::string& change) {
        const auto outcome = run({"unshare", "--map-root-user", "--mount", "sh", "-ec",
                                  change + "; lp55fake --sys -- lp55ctl list"});
        EXPECT_EQ(outcome.status, 1);
        EXPECT_EQ(outcome.output, "");
        return outcome;
    };
    EXPECT_THAT(after("echo 0 >/proc/sys/user/max_mnt_namespaces"),
                reports(is_error(Diag::unsupported, "--sys", "user namespaces")));
    EXPECT_THAT(after("mount -t tmpfs none /dev"),
                reports(is_error(Diag::unsupported, "--sys", "/dev/fuse")));
    EXPECT_EQ(run({"lp55fake", "--sys", "--no-fuse", "--", "lp55ctl", "list"}).status, 2);
}

} // namespace
} // namespace lp55::test
