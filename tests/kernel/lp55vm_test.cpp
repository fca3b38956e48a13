// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

/// Runs a script under lp55vm, from within `directory`.
Outcome lp55vm(const ScratchDirectory& directory, const std::string& options,
               const std::string& script, std::string_view input = "") {
    return run({"sh", "-c", R"(cd "$0" && exec lp55vm )" + options + R"( -- sh -c "$1")",
                directory.path(), script},
               input);
}

std::string provoke(const std::string& crash) {
    return "echo " + crash + " >/sys/kernel/debug/provoke-crash/DIRECT";
}

TEST(Lp55vm, PassesOnStreamsStatusAndTheWorkingDirectory) {
    const ScratchDirectory directory;
    const ScratchDirectory elsewhere;
    const auto outcome =
        lp55vm(directory, "--report --for 1s",
               "lp55load engine1 - --leds r; echo oh >&2; echo kept >here; echo lost >" +
                   elsewhere.path("there") + "; exit 7",
               repeated(" ", 100'000) + "9d8040ff");
    EXPECT_EQ(outcome.status, 7);
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("0-0032, patched driver"), HasSubstr("D7 r │")));
    EXPECT_THAT(outcome.errors, EndsWith("oh\n"));
    EXPECT_EQ(contents(directory.path("here")), "kept\n");
    EXPECT_THAT(files_under(elsewhere.path(), ""), IsEmpty());
}

TEST(Lp55vm, FailsOnAKasanReportAndKeepsTheLogs) {
    const ScratchDirectory directory;
    const auto outcome =
        lp55vm(directory, "--driver stock --logs logs", provoke("READ_AFTER_FREE"));
    EXPECT_EQ(outcome.status, 121);
    EXPECT_THAT(outcome.errors, HasSubstr("BUG: KASAN: slab-use-after-free"));
    EXPECT_THAT(contents(directory.path("logs/console.log")),
                HasSubstr("Lock dependency validator"));
    EXPECT_THAT(contents(directory.path("logs/bus.log")), HasSubstr("32 w 3d ff  NACK"));
}

TEST(Lp55vm, TellsAPanicFromAWarning) {
    const ScratchDirectory directory;
    const auto outcome =
        run({"env", "TMPDIR=" + directory.path(), "lp55vm", "--", "sh", "-c", provoke("PANIC")});
    EXPECT_EQ(outcome.status, 122);
    EXPECT_THAT(outcome.errors, AllOf(HasSubstr("Kernel panic"), HasSubstr(directory.path())));
    EXPECT_THAT(files_under(directory.path(), ".log"), SizeIs(2));
}

TEST(Lp55vm, GivesADeveloperAShellOnTheirOwnKernelWithItsOwnDriver) {
    const auto tree = run({source_path("harness/kernel/build")}).output;
    const auto outcome = run({"env", "TREE=" + tree.substr(0, tree.size() - 1), "script", "-qec",
                              R"(lp55vm --kernel "$TREE")", "/dev/null"},
                             "tty; ls /sys/bus/i2c/devices/0-0032/; exit 3\n");
    EXPECT_EQ(outcome.status, 3);
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("/dev/pts/0"), HasSubstr("engine1_load"),
                                      Not(HasSubstr("program_memory"))));
}

TEST(Lp55vm, BootsEveryChipOfABoardAndSaysWhichProbeFailed) {
    const ScratchDirectory directory;
    directory.add("board.dts", R"(/dts-v1/; / {
        gpio: gpio { gpio-controller; #gpio-cells = <2>; };
        power: regulator { compatible = "regulator-fixed"; };
        leds@30 { compatible = "ti,lp5562"; reg = <0x30>; label = "front";
            enable-gpios = <&gpio 1 0>; vdd-supply = <&power>; vendor,extra = "kept";
            led@3 { reg = <3>; color = <0>; led-cur = /bits/ 8 <32>; chan-name = "lamp"; }; };
        leds@32 { compatible = "national,lp5523"; reg = <0x32>;
            led@0 { reg = <0>; led-cur = /bits/ 8 <32>; }; };
    };)");
    const auto outcome = lp55vm(directory, "--board board.dts --report --csv light.csv",
                                "echo 200 >/sys/class/leds/lamp/brightness;"
                                "ls /sys/bus/i2c/devices/0-0030/of_node/ /sys/firmware/fdt");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome,
                reports(is_warning(Diag::probe_failed, "0x32", "led@0", "'color'", "error -22")));
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("vendor,extra"), Not(HasSubstr("gpios")),
                                      HasSubstr("LP5562 at 0x30 (front)\nD4 lamp │"),
                                      HasSubstr("LP5523 at 0x32\nNo LED was lit")));
    EXPECT_THAT(contents(directory.path("light.csv")),
                AllOf(StartsWith("ms,0x30:D1,0x30:D2,0x30:D3,0x30:D4,0x32:D1,"),
                      EndsWith(",0,0,0,200" + repeated(",0", 9) + "\n")));
}

TEST(QuickGuest, RunsTheDriverWithoutKasan) {
    // The option alone must choose the kernel.
    const auto outcome =
        run({"env", "-u", "LP55_QUICK_GUEST", "lp55vm", "--quick", "--", "sh", "-c",
             "ls /sys/bus/i2c/devices/0-0032/; grep -c kasan_report /proc/kallsyms"});
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("program_memory"), EndsWith("\n0\n")));
}

TEST(Lp55vm, TimesOut) {
    const ScratchDirectory directory;
    const auto outcome = lp55vm(directory, "--timeout 200ms --logs logs", "sleep 1000");
    EXPECT_EQ(outcome.status, 124);
    EXPECT_THAT(outcome, reports(is_error(Diag::timed_out, "200 ms")));
}

} // namespace
} // namespace lp55::test
