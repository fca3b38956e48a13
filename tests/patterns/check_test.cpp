// SPDX-License-Identifier: GPL-2.0-only
#include "patterns/check.hpp"
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace check_test {

using namespace testing;

/// Line 4 comes next.
const std::string head = "[LED]\nLEDPatterns=P\n[LEDPatternLystiRX51]\n";
const std::string sound = "P=30;1;0;b;9d8040ff7e0040007e000000;9d800000";

std::vector<std::string> findings(const std::string& text) {
    mce::Config config;
    config.files.emplace_back(Source("mce.ini", text));
    std::vector<std::string> lines;
    for (const auto& each : check_config(config).findings)
        lines.push_back(std::to_string(each.location.line) + " " +
                        std::string(to_string(each.severity)) + " " + each.message);
    return lines;
}

Matcher<std::string> says(const std::string& start, const std::string& part) {
    return AllOf(StartsWith(start), HasSubstr(part));
}

TEST(MceCheck, PassesOverOtherHardwareAndComments) {
    EXPECT_THAT(findings(head + sound + "\n# caf\xe9\xc2\xa0\n[LEDPatternHybris]\nP=\\q\xff\n"),
                IsEmpty());
}

TEST(MceCheck, FindsWhatLosesTheFile) {
    EXPECT_THAT(findings(head + "P=30;1;0;b;9d8040ff\n0000;9d800000\n"),
                Contains(says("5 error", "reject the whole file")));
    EXPECT_THAT(findings("\xef\xbb\xbf" + head + sound),
                ElementsAre(says("1 error", "byte-order mark")));
    for (const char* line : {"\xc2\xa0\n", "\xa0# note\n", "[Other]\xc2\xa0\n", "\x1a"})
        EXPECT_THAT(findings(head + sound + "\n" + line), ElementsAre(HasSubstr("whole file")));
}

TEST(MceCheck, FindsWhatDropsAPattern) {
    EXPECT_THAT(findings(head + sound + "; \n"), ElementsAre(says("4 error", "P is dropped")));
    EXPECT_THAT(findings(head + "\xc2\xa0" + sound), ElementsAre(says("4 error", "non-breaking")));
    EXPECT_THAT(findings(head + "P=30;1;0;b\xe9;9d8040ffc000;0000"),
                Contains(says("4 error", "UTF-8")));
}

TEST(MceCheck, OnlyWarnsOfWhatMceNeverLoads) {
    EXPECT_THAT(findings(head + "Q=1;2\n"),
                ElementsAre(says("2 warning", "does not define"), says("4 warning", "not listed"),
                            says("4 warning", "6 fields")));
}

TEST(MceCheck, OnlyWarnsOfTheExtendedForm) {
    EXPECT_THAT(findings(head + "P=1;1;0;000000300;0000;0000;9d8040ffc000"),
                ElementsAre(says("4 warning", "MCE drops it, and lp55d plays it")));
}

TEST(MceCheck, RunsTheProgramCheckerInEverySection) {
    EXPECT_THAT(findings(head + "P=1;1;0;r;9d80e10040ff0000;0000"),
                Contains(says("4 warning", "waits for ever")));
    EXPECT_THAT(findings(head + sound + "\n[LEDPatternMonoRX34]\nP=1;1;0;1x;1;1"),
                ElementsAre(says("6 error", "decimal")));
}

TEST(MceCheck, FindsAShortRule) {
    EXPECT_THAT(findings(head + sound + "\nR=P\n[LED]\nCombinationRules=R\n"),
                ElementsAre(says("5 warning", "drops this rule")));
}

TEST(MceCheck, WantsNineIntegersForTheVibrator) {
    for (const std::string group : {"[VibraPatternRX51]", "[Vibrator]"}) {
        const auto start = "[Vibrator]\nVibratorPatterns=V\n" + group + "\nV=";
        EXPECT_THAT(findings(start + " 1;2;3;4;5;6;7;8;+9;"), IsEmpty());
        EXPECT_THAT(findings(start + "1;2;3;4;5;6;7;8"), ElementsAre(says("4 error", "nine")));
        EXPECT_THAT(findings(start + "1;2;3;4;5;6;7;8;0x9"),
                    ElementsAre(says("4 error", "integer")));
    }
}

TEST(CheckOfNames, WarnsOfAnEmptyFileAndOfAGroupInTheWrongCase) {
    for (const auto& [text, wanted] :
         {std::pair{"", "no settings"}, {"[led]\n", "spelled [LED]"}}) {
        mce::Config config;
        config.files.emplace_back(Source("mce.ini", text));
        EXPECT_THAT(mce::check_config(config, nullptr).findings.at(0).message,
                    testing::HasSubstr(wanted));
    }
}

} // namespace check_test
} // namespace lp55::test
