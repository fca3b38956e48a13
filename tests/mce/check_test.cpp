// SPDX-License-Identifier: GPL-2.0-only
#include "mce/check.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace check_test {

using namespace testing;

/// Line 4 comes next.
const std::string head = "[LED]\nLEDPatterns=P\n[LEDPatternLystiRX51]\n";
const std::string sound = "P=30;1;0;b;9d8040ff7e0040007e000000;9d800000";

Diagnostics findings(const std::string& text) {
    mce::Config config;
    config.files.emplace_back(Source("mce.ini", text));
    auto all = check_config(config).findings;
    // Tests of the vibrator have no other patterns.
    if (text.find("[Vibrator]") != std::string::npos)
        std::erase_if(
            all, [](const Diagnostic& each) { return each.code == Diag::no_programs_checked; });
    return all;
}

TEST(MceCheck, PassesOverOtherHardwareAndComments) {
    EXPECT_THAT(findings(head + sound + "\n# caf\xe9\xc2\xa0\n[LEDPatternHybris]\nP=\\q\xff\n"),
                IsEmpty());
}

TEST(MceCheck, FindsWhatLosesTheFile) {
    EXPECT_THAT(findings(head + "P=30;1;0;b;9d8040ff\n0000;9d800000\n"),
                Contains(at_line(5, 0, is_error(Diag::invalid_key_file))));
    EXPECT_THAT(findings("\xef\xbb\xbf" + head + sound),
                ElementsAre(at_line(1, 0, is_error(Diag::invalid_key_file, "byte-order mark"))));
    for (const char* line : {"\xc2\xa0\n", "\xa0# note\n", "[Other]\xc2\xa0\n", "\x1a"})
        EXPECT_THAT(findings(head + sound + "\n" + line),
                    ElementsAre(is_error(Diag::invisible_character, "whole file")));
}

TEST(MceCheck, FindsWhatDropsAPattern) {
    EXPECT_THAT(findings(head + sound + "; \n"),
                ElementsAre(at_line(4, 0, is_error(Diag::malformed_pattern))));
    EXPECT_THAT(findings(head + "\xc2\xa0" + sound),
                ElementsAre(at_line(4, 0, is_error(Diag::invisible_character))));
    EXPECT_THAT(findings(head + "P=30;1;0;b\xe9;9d8040ffc000;0000"),
                Contains(at_line(4, 0, is_error(Diag::wrong_encoding))));
}

TEST(MceCheck, OnlyWarnsOfWhatMceNeverLoads) {
    EXPECT_THAT(findings(head + "Q=1;2\n"),
                ElementsAre(at_line(2, 0, is_warning(Diag::undefined_pattern)),
                            at_line(4, 0, is_warning(Diag::unlisted_pattern)),
                            at_line(4, 0, is_warning(Diag::malformed_pattern))));
}

TEST(MceCheck, OnlyWarnsOfTheExtendedForm) {
    EXPECT_THAT(findings(head + "P=1;1;0;000000300;0000;0000;9d8040ffc000"),
                ElementsAre(at_line(4, 0, is_warning(Diag::extended_pattern))));
}

TEST(MceCheck, RunsTheProgramCheckerInEverySection) {
    EXPECT_THAT(findings(head + "P=1;1;0;r;9d80e10040ff0000;0000"),
                Contains(at_line(4, 0, is_warning(Diag::waits_for_ever))));
    EXPECT_THAT(findings(head + sound + "\n[LEDPatternMonoRX34]\nP=1;1;0;1x;1;1"),
                ElementsAre(at_line(6, 0, is_error(Diag::malformed_pattern))));
}

TEST(MceCheck, FindsAShortRule) {
    EXPECT_THAT(findings(head + sound + "\nR=P\n[LED]\nCombinationRules=R\n"),
                ElementsAre(at_line(5, 0, is_warning(Diag::malformed_rule))));
}

TEST(MceCheck, WantsNineIntegersForTheVibrator) {
    for (const std::string group : {"[VibraPatternRX51]", "[Vibrator]"}) {
        const auto start = "[Vibrator]\nVibratorPatterns=V\n" + group + "\nV=";
        EXPECT_THAT(findings(start + " 1;2;3;4;5;6;7;8;+9;"), IsEmpty());
        EXPECT_THAT(findings(start + "1;2;3;4;5;6;7;8"),
                    ElementsAre(at_line(4, 0, is_error(Diag::malformed_pattern))));
        EXPECT_THAT(findings(start + "1;2;3;4;5;6;7;8;0x9"),
                    ElementsAre(at_line(4, 0, is_error(Diag::malformed_pattern))));
    }
}

TEST(CheckOfNames, WarnsOfAnEmptyFileAndOfAGroupInTheWrongCase) {
    EXPECT_THAT(findings(""), Contains(IsProblem(Diag::no_pattern_list)));
    EXPECT_THAT(findings("[led]\n"), Contains(IsProblem(Diag::misspelled_name, "[LED]")));
}

TEST(MceCheck, SaysWhenItFoundNoProgram) {
    EXPECT_THAT(findings("[LED]\nLEDPatterns=P\n[LEDGenericSoftware]\nP=1;1;0;9;9;9;0;0\n"),
                ElementsAre(is_warning(Diag::no_programs_checked)));
}

TEST(MceCheck, AcceptsAnOverlayWithARuleByItself) {
    mce::Config config;
    config.files.emplace_back(Source(
        "70-mine.ini", "[LEDPatternLystiRM680]\nOne=30;1;0;9d8040ff0000\nRule=Both;One;Two\n"));
    EXPECT_THAT(check_config(config).findings, IsEmpty());
}

TEST(MceCheck, WarnsOfAPatternThatMovesItsTable) {
    EXPECT_THAT(findings(head + "P=30;1;0;b;9f8340ffc0000010;9d800000"),
                Contains(is_warning(Diag::moves_mux_table, "engine1")));
}

} // namespace check_test
} // namespace lp55::test
