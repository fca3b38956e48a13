// SPDX-License-Identifier: GPL-2.0-only
// However an mce.ini was saved, we read what the clean file says, or name the cause.
#include "mce/check.hpp"
#include "mce/editor/editor.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/variants.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <map>

namespace lp55::test {
namespace mce_variants_test {

using namespace testing;

const std::string clean = R"([LED]
# Two patterns.
 LEDPatterns = A;B

[LEDPatternLystiRX51]
A = 30;1;0;b;9d8040ff7e000000;9d800000
B=40;4;5;rG;9d80407f7e000000;9d804020c000
)";
const std::string meaning = "A 30 1 0 9d80 40ff 7e00 0000, 9d80 0000, "
                            "B 40 4 5 9d80 407f 7e00 0000, 9d80 4020 c000, ";

mce::Config config_of(const std::string& bytes) {
    return {{mce::KeyFile(Source("mce.ini", bytes))}};
}

std::string meaning_of(const std::string& bytes) {
    std::string text;
    for (const auto& each : read_patterns(config_of(bytes), mce::known_sections()[0]).usable()) {
        text += fmt::format("{} {} {} {} ", each.name, each.priority, each.screen_on,
                            each.timeout.count());
        for (const auto& assignment : each.programs.assignments)
            text += fmt::format("{:04x}, ", fmt::join(assignment.program.words, " "));
    }
    return text;
}

std::string findings_of(const std::string& bytes) {
    std::string text;
    for (const auto& each : check_config(config_of(bytes)).findings)
        text += each.render();
    return text;
}

std::string with(std::string_view old_part, std::string_view new_part) {
    return std::string(clean).replace(clean.find(old_part), old_part.size(), new_part);
}

TEST(MceVariants, AreReadAsTheCleanFile) {
    EXPECT_EQ(meaning_of(clean), meaning);
    EXPECT_EQ(meaning_of(with("Two", "Caf\xe9 \x93two\x94")), meaning);
    EXPECT_EQ(meaning_of(with("9d8040ff7e", "9D8040FF7E")), meaning);
    for (const auto& [name, bytes] : saved_otherwise(clean))
        // To GLib, and so to us, these are part of the last name in the list.
        if (name != "blanks at line ends")
            EXPECT_EQ(meaning_of(bytes), meaning) << name;
}

TEST(MceVariants, CheckSaysWhichOfThemMceRejects) {
    const std::map<std::string, std::string> causes{
        {"CRLF", ""},
        {"tabs", ""},
        {"blank lines", ""},
        {"no final newline", ""},
        {"CR", "error: the lines end in CR alone"},
        {"byte-order mark", "error: the file begins with a byte-order mark"},
        {"UTF-16", "error: the file is UTF-16"},
        {"UTF-32", "error: the file is UTF-16 or contains a NUL byte"},
        {"blanks at line ends", "will not match this to B: letter case, spaces"},
        {"Ctrl-Z", "invisible character; MCE will reject the whole file"},
        {"non-breaking spaces", "error: this name contains a non-breaking or invisible space"}};
    for (const auto& [name, bytes] : saved_otherwise(clean)) {
        const auto& [kind, cause] = *std::prev(causes.upper_bound(name));
        if (!name.starts_with(kind) || cause.empty())
            EXPECT_EQ(findings_of(bytes), "") << name;
        else
            EXPECT_THAT(findings_of(bytes), HasSubstr(cause)) << name;
    }
    EXPECT_EQ(findings_of(with("Two", "Caf\xe9")), "");
}

TEST(MceVariants, WhatIsNearlyRightHasItsCauseNamed) {
    for (const auto& [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
             {with("[LED]", "[led]"),
              ":1:2: warning: MCE ignores this group; the correct spelling is [LED]"},
             {with("[LED]", "[LED\xc2\xa0]"), "the correct spelling is [LED]"},
             {with("[LED]", "[LED\xe2\x80\x8b]"),
              ":1:2: error: this name contains an invisible character"},
             {with("RX51", "rx51"), "the correct spelling is [LEDPatternLystiRX51]"},
             {with("LEDPatterns", "LedPatterns"), ":3:2: warning: MCE ignores this key"},
             {with("A;B", "A;b"), ":3:18: warning: MCE will not match this to B"},
             {with("A;B", "A; B"), "will not match this to B"},
             {with("A;B", "“A;B”"), "will not match this to A: letter case, spaces, quotes"},
             {with("A;B", "A;B # two"), "will not match this to B"},
             {with(";rG;", ";rG\xed\xa0\x80;"), "error: this value is not valid UTF-8"},
             {with("c000", "c000”"), "'”'"}})
        EXPECT_THAT(findings_of(bytes), HasSubstr(cause));
}

TEST(MceVariants, EditingKeepsHowAFileWasSaved) {
    const std::string value = "20;1;0;r;9d8040ff0000;9d800000";
    auto files = saved_otherwise(clean);
    files.emplace_back("Latin-1", with("Two", "Caf\xe9"));
    for (const auto& file : files) {
        SCOPED_TRACE(file.first);
        const std::string& bytes = file.second;
        if (bytes.find('\0') != std::string::npos) {
            EXPECT_THAT(problem_of([&] {
                            mce::Editor({"mce.ini", bytes});
                        }),
                        IsProblem(Diag::wrong_encoding, "UTF-16"));
            continue;
        }
        mce::Editor editor({"mce.ini", bytes});
        editor.add(editor.section(), "C", value);
        const std::string edited = editor.bytes().value();
        EXPECT_THAT(meaning_of(edited), EndsWith("C 20 1 0 9d80 40ff 0000, 9d80 0000, "));
        // Three lines are new: the pattern, and two comments.
        for (const char end : {'\r', '\n'}) {
            const auto before = std::ranges::count(bytes, end);
            EXPECT_EQ(std::ranges::count(edited, end), before > 0 ? before + 3 : 0);
        }
        editor.remove(editor.section(), "C");
        EXPECT_EQ(editor.bytes(), bytes);
    }
}

} // namespace mce_variants_test
} // namespace lp55::test
