// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace testing;

/// Runs a script under lp55vm, from within `folder`.
Outcome lp55vm(const ScratchFolder& folder, const std::string& options, const std::string& script,
               std::string_view input = "") {
    return run({"sh", "-c", R"(cd "$0" && exec lp55vm )" + options + R"( -- sh -c "$1")",
                folder.path(), script},
               input);
}

std::string provoke(const std::string& crash) {
    return "echo " + crash + " >/sys/kernel/debug/provoke-crash/DIRECT";
}

TEST(Lp55vm, PassesOnStreamsStatusAndTheWorkingFolder) {
    const ScratchFolder folder;
    const ScratchFolder elsewhere;
    const auto outcome =
        lp55vm(folder, "--report --for 1s",
               "lp55load engine1 - --leds r; echo oh >&2; echo kept >here; echo lost >" +
                   elsewhere.path("there") + "; exit 7",
               repeated(" ", 100'000) + "9d8040ff");
    EXPECT_EQ(outcome.status, 7);
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("0-0032, patched driver"), HasSubstr("D7 r │")));
    EXPECT_THAT(outcome.errors, EndsWith("oh\n"));
    EXPECT_EQ(contents(folder.path("here")), "kept\n");
    EXPECT_THAT(files_under(elsewhere.path(), ""), IsEmpty());
}

TEST(Lp55vm, FailsOnAKasanReportAndKeepsTheLogs) {
    const ScratchFolder folder;
    const auto outcome = lp55vm(folder, "--driver stock --logs logs", provoke("READ_AFTER_FREE"));
    EXPECT_EQ(outcome.status, 121);
    EXPECT_THAT(outcome.errors, HasSubstr("BUG: KASAN: slab-use-after-free"));
    EXPECT_THAT(contents(folder.path("logs/console.log")), HasSubstr("Lock dependency validator"));
    EXPECT_THAT(contents(folder.path("logs/bus.log")), HasSubstr("32 w 3d ff  NACK"));
}

TEST(Lp55vm, TellsAPanicFromAWarning) {
    const ScratchFolder folder;
    const auto outcome =
        run({"env", "TMPDIR=" + folder.path(), "lp55vm", "--", "sh", "-c", provoke("PANIC")});
    EXPECT_EQ(outcome.status, 122);
    EXPECT_THAT(outcome.errors, AllOf(HasSubstr("Kernel panic"), HasSubstr(folder.path())));
    EXPECT_THAT(files_under(folder.path(), ".log"), SizeIs(2));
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

TEST(Lp55vm, TimesOut) {
    const ScratchFolder folder;
    const auto outcome = lp55vm(folder, "--timeout 200ms --logs logs", "sleep 1000");
    EXPECT_EQ(outcome.status, 124);
    EXPECT_THAT(outcome.errors, HasSubstr("timed out after 200 ms"));
}

} // namespace
} // namespace lp55::test
