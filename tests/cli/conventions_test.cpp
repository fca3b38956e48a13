// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>

namespace lp55::test {
namespace {

using testing::HasSubstr;

/// Runs a line of shell among copies of the examples.
Outcome among_examples(const std::string& line) {
    const ScratchDirectory directory;
    return run({"sh", "-ec", R"(cd "$0"; cp "$1"/* .; )" + line, directory.path(),
                source_path("userspace/examples")});
}

TEST(EveryCommand, HasHelpWithAnExampleAndRefusesAnUnknownOption) {
    for (const std::string name : {"lp55load", "lp55ctl", "lp55asm", "lp55cc", "lp55sim",
                                   "lp55pattern", "lp55d", "ledplay", "lp55fake"}) {
        const auto help = run({name, "--help"});
        EXPECT_EQ(help.status, 0) << name;
        EXPECT_THAT(help.output, testing::StartsWith("Usage: " + name));
        EXPECT_THAT(help.output, HasSubstr("\nExamples:\n  ")) << name;

        const auto wrong = run({name, "--nonsense"});
        EXPECT_EQ(wrong.status, 2) << name;
        EXPECT_THAT(wrong, reports(is_error(Diag::usage, "--nonsense")));
        EXPECT_EQ(diagnostics_of(wrong).at(0).location.file, name);
    }
}

TEST(Conventions, ADiagnosticShowsItsCodeOnlyOnRequest) {
    const auto errors_with = [](const char* variable) {
        return run({"env", variable, "lp55asm", "-"}, "9d80\n40fg\n").errors;
    };
    const std::string first_line = "<stdin>:2:4: error: 'g' is not a hex digit";
    const std::string excerpt = "\n    40fg\n       ^\n";
    EXPECT_EQ(errors_with("--unset=LP55_SHOW_CODES"), first_line + excerpt);
    EXPECT_EQ(errors_with("LP55_SHOW_CODES="), first_line + excerpt);
    EXPECT_EQ(errors_with("LP55_SHOW_CODES=1"), first_line + " [syntax-error]" + excerpt);
}

TEST(Conventions, TheEndOfTheOptionsIsNoOptionsValue) {
    const auto outcome = among_examples("lp55fake --csv -- lp55load breathe.src");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome, reports(is_error(Diag::usage, "--csv")));
}

TEST(Conventions, OptionsAreSpelledAsUsualAndNeverAbbreviated) {
    for (const char* spelling : {"-f sysfs", "-fsysfs", "--format sysfs", "--format=sysfs"})
        for (const char* line :
             {"lp55asm {} breathe.src", "lp55asm breathe.src {}", "lp55asm {} -- breathe.src"})
            EXPECT_THAT(among_examples(fmt::format(fmt::runtime(line), spelling)).output,
                        testing::StartsWith("9d07"))
                << line << spelling;
    for (const auto& [words, fact] :
         std::map<std::string, std::string>{{"--forma sysfs", "'--format'"},
                                            {"--f", "'--f'"},
                                            {"-z", "'-z'"},
                                            {"--help=yes", "--help"},
                                            {"-f", "--format"},
                                            {"--format=", "--format"},
                                            {"-o -f sysfs", "--output"}}) {
        const auto outcome = among_examples("lp55asm breathe.src " + words);
        EXPECT_EQ(outcome.status, 2) << words;
        EXPECT_THAT(outcome, reports(is_error(Diag::usage, fact)));
    }
}

TEST(Conventions, HexInPlaceOfAFileIsToldOfStandardInput) {
    const auto outcome = among_examples("lp55sim engine1 9d8040ffc000");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::system_error, "pipe")));
}

TEST(Conventions, AnExtensionThatNamesNoFormatIsRemarkedOn) {
    const auto outcome = among_examples("lp55asm breathe.src -o x.svg; lp55asm -f sysfs x.svg");
    EXPECT_THAT(outcome, reports(is_note(Diag::unknown_format)));
    EXPECT_THAT(outcome.output, testing::StartsWith("9d07"));
    EXPECT_EQ(among_examples("lp55cc sos.lp -o x.lp").status, 2);
}

TEST(Conventions, AnOptionWithNoEffectIsWarnedOf) {
    EXPECT_THAT(among_examples("lp55cc sos.lp --priority 3"),
                reports(is_warning(Diag::option_ignored, "--priority")));
    EXPECT_THAT(among_examples("lp55fake --no-fuse -- lp55ctl status --all"),
                reports(is_warning(Diag::option_ignored, "--all")));
}

TEST(Conventions, ATimeoutMayHaveAUnit) {
    const std::string compile = "echo 'set r to 1' >a.lp; lp55cc a.lp -f mce --timeout ";
    EXPECT_THAT(among_examples(compile + "2min").output, HasSubstr("=30;1;120;"));
    EXPECT_THAT(among_examples(compile + "120").output, HasSubstr("=30;1;120;"));
    EXPECT_EQ(among_examples(compile + "1.5s").status, 2);
}

TEST(Conventions, ADashIsStandardOutput) {
    EXPECT_THAT(among_examples("lp55sim breathe.src -o -").output,
                HasSubstr(",0,0,0,0,0,0,255,0,0\n"));
}

TEST(Conventions, RgbIsAllThreeBehindADriverToo) {
    EXPECT_THAT(among_examples("echo 9d8040ffc000 | "
                               "lp55fake --no-fuse --csv - -- lp55load engine1 - --leds rgb")
                    .output,
                HasSubstr(",0,0,0,0,255,255,255,0,0\n"));
}

TEST(Conventions, ADumpGoesIntoTheFormatThatItsNameAsksFor) {
    REQUIRE_FUSE();
    EXPECT_THAT(
        among_examples("lp55fake -- sh -c 'lp55load tour.hex >&2; lp55ctl dump -o x.c'; cat x.c")
            .output,
        HasSubstr("0x9d"));
}

TEST(Conventions, TheWrongKindOfArgumentIsNamed) {
    EXPECT_THAT(among_examples("lp55asm mce.ini"), reports(is_error(Diag::usage, "lp55pattern")));
    EXPECT_THAT(among_examples("lp55fake --no-fuse -- lp55ctl --device 0x32 status"),
                reports(is_error(Diag::no_device, "i2c:BUS:0x32")));
}

TEST(Conventions, UnderTheFakeNoRealBusIsOpened) {
    // Should the guard fail, there is no such bus or bridge.
    for (const std::string device : {"i2c:99999:0x32", "usb:no-such-serial:0x32"})
        EXPECT_THAT(run({"lp55fake", "--", "lp55ctl", "--device", device, "status"}),
                    reports(is_error(Diag::no_hardware)));
}

TEST(Conventions, LedsThatCannotBeKnownAreNotCalledNone) {
    REQUIRE_FUSE();
    EXPECT_THAT(among_examples("lp55fake -- sh -c 'lp55load wheel.src >&2; lp55ctl status'").output,
                testing::ContainsRegex("engine1   running, starts at 0x..\n"));
}

} // namespace
} // namespace lp55::test
