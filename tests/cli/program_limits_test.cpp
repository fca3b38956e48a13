// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/hard_programs.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test::program_limits_test {
namespace {

using namespace testing;

/// With 256 MiB of memory, and time enough for all but a hang.
Outcome run_capped(std::vector<std::string> command, std::string_view input) {
#ifdef __SANITIZE_ADDRESS__
    const std::string caps = "ulimit -t 200"; // The sanitizer reserves terabytes.
#else
    const std::string caps = "ulimit -t 20 && ulimit -v 262144";
#endif
    command.insert(command.begin(), {"sh", "-c", caps + " && exec \"$@\"", "sh"});
    return run(command, input);
}

TEST(Limits, EveryHardProgramIsReadOrRefusedInLittleMemory) {
    for (const auto& [name, text, refusal] : hard_programs()) {
        const auto outcome = run_capped({name.ends_with(".lp") ? "lp55cc" : "lp55asm", "-"}, text);
        EXPECT_EQ(outcome.status, refusal ? 1 : 0) << name;
        if (refusal)
            EXPECT_THAT(outcome, reports(*refusal)) << name;
        else
            EXPECT_THAT(diagnostics_of(outcome), Each(Field(&Diagnostic::severity, Severity::note)))
                << name;
    }
}

TEST(Limits, TooLongASimulationIsRefusedBeforeAnyOutput) {
    const ScratchDirectory directory;
    for (auto command :
         std::vector<std::vector<std::string>>{{"--for", "8760h"},
                                               {"--for", "8760h", "--csv"},
                                               {"--for", "8760h", "--trace"},
                                               {"--for", "8760h", "-o", directory.path("a.svg")},
                                               {"--at", "8760h"}}) {
        command.insert(command.begin(), {"lp55sim", "-"});
        const auto outcome = run_capped(command, restless_program());
        EXPECT_EQ(outcome.status, 1);
        EXPECT_EQ(outcome.output, "");
        // A step in each tick: 1e9 / 2048 seconds.
        EXPECT_THAT(outcome, reports(is_error(Diag::too_many_steps, "1000000000", "135.6 h")));
    }
    EXPECT_THAT(files_under(directory.path(), ""), IsEmpty());
}

TEST(Limits, TooLongAGifIsRefusedBeforeAnotherPictureIsDrawn) {
    const ScratchDirectory directory;
    const auto outcome = run_capped({"lp55sim", "-", "--for", "11min", "-o",
                                     directory.path("a.vcd"), "-o", directory.path("a.gif")},
                                    "9d01 40ff c000");
    EXPECT_THAT(outcome, reports(is_error(Diag::preview_too_long, "10 minutes")));
    EXPECT_THAT(files_under(directory.path(), ""), IsEmpty());
}

TEST(Limits, ALongTimeWithFewStepsIsNotRefused) {
    EXPECT_EQ(
        run_capped({"lp55sim", "-", "--for", "8760h", "--csv"}, "9d01 40ff c000").output,
        "ms,D1,D2,D3,D4,D5,D6,D7,D8,D9\n0.000,0,0,0,0,0,0,0,0,0\n0.488,255,0,0,0,0,0,0,0,0\n");
}

TEST(Limits, AnIdleEngineIsNotFollowedThroughAnothersLongWait) {
    // 64 * 64 * 64 * 4 rounds of 993 ticks, and a tick for each round of the outer loops.
    const auto outcome = run_capped({"lp55sim", "-", "--check"},
                                    ".segment program1\nmux_sel 1\nset_pwm 255\nl: wait 0.484\n"
                                    "branch 63, l\nbranch 63, l\nbranch 63, l\nbranch 3, l\nend\n"
                                    ".segment program2\nrst\n");
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("ends after 141.2 h"), HasSubstr("mean 5.00 mA")));
}

} // namespace
} // namespace lp55::test::program_limits_test
