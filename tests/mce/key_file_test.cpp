// SPDX-License-Identifier: GPL-2.0-only
#include "mce/config.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

#include <filesystem>

namespace lp55::test {
namespace key_file_test {

using namespace testing;

mce::KeyFile file_of(const std::string& text) {
    return mce::KeyFile(Source("mce.ini", text));
}

std::vector<std::string> items(const std::string& text, std::string_view key = "P") {
    const auto file = file_of(text);
    EXPECT_THAT(file.syntax_errors, IsEmpty()) << text;
    EXPECT_THAT(file.encoding_errors, IsEmpty()) << text;
    const mce::Entry* entry = file.find("G", key);
    if (entry == nullptr)
        return {"no such key"};
    std::vector<std::string> texts;
    for (const auto& item : split_list(*entry))
        texts.push_back(item.text);
    return texts;
}

TEST(KeyFile, TakesIndentsCommentsAndEitherLineEnd) {
    EXPECT_THAT(items("  [G]\r\n\t# note\r\n\r\n  P = a;b"), ElementsAre("a", "b"));
    EXPECT_THAT(items("# caf\xe9\n[G]\nP=a\n"), ElementsAre("a"));
}

TEST(KeyFile, MindsCase) {
    EXPECT_THAT(items("[G]\np=a\n[g]\nP=b\n"), ElementsAre("no such key"));
}

TEST(KeyFile, MergesGroupsAndLetsTheLaterKeyWin) {
    const std::string text = "[G]\nP=a\nQ=q\nP=b\n[H]\nP=c\n[G]\nR=r\n";
    EXPECT_THAT(items(text), ElementsAre("b"));
    EXPECT_THAT(items(text, "Q"), ElementsAre("q"));
    EXPECT_THAT(items(text, "R"), ElementsAre("r"));
}

TEST(KeyFile, SplitsListsAsGlibDoes) {
    const std::vector<std::pair<std::string, std::vector<std::string>>> rows{
        {"a;b;", {"a", "b"}},
        {"a;b;;", {"a", "b", ""}},
        {"a;b; ", {"a", "b", " "}},
        {"a;;b", {"a", "", "b"}},
        {"", {}},
        {"a; b ;c  ", {"a", " b ", "c  "}},
        {"a;b # x", {"a", "b # x"}},
        {R"(a\;b;\s\\)", {"a;b", " \\"}},
        {R"("a;b",c)", {"\"a", "b\",c"}}};
    for (const auto& [value, expected] : rows)
        EXPECT_EQ(items("[G]\nP=" + value + "\n"), expected) << value;
}

TEST(KeyFile, LosesOnlyTheKeyToAnUnknownEscape) {
    const std::string text = "[G]\nP=a\\qb\nQ=c\n";
    EXPECT_THAT(problem_of([&] { items(text); }), IsProblem(Diag::malformed_pattern));
    EXPECT_THAT(items(text, "Q"), ElementsAre("c"));
}

TEST(KeyFile, TakesASemicolonAsPartOfAKey) {
    EXPECT_THAT(items("[G]\n;P=x\n", ";P"), ElementsAre("x"));
}

TEST(KeyFile, NamesTheLineThatLosesTheFile) {
    for (const char* text : {"[G]\n40ff0000\n", "[G]\n; comment\n", "\nP=a\n[G]\n", "[G]\n=a\n",
                             "\n[G] x\n", "\n[]\n", "[G]\nP]=a\n"}) {
        const auto errors = file_of(text).syntax_errors;
        ASSERT_EQ(errors.size(), 1) << text;
        EXPECT_EQ(errors[0].location.line, 2) << text;
    }
    EXPECT_EQ(file_of("\xef\xbb\xbf[G]\n").encoding_errors.size(), 1);
}

TEST(MceConfig, AppliesOverlaysInVersionOrderAndKeyByKey) {
    const ScratchDirectory directory;
    const auto path = directory.add("mce.ini", "[LED]\nLEDPatterns=A;B\nKept=main\n");
    std::filesystem::create_directory(path + ".d");
    directory.add("mce.ini.d/10-x.ini", "[LED]\nLEDPatterns=C\n");
    directory.add("mce.ini.d/9-x.ini", "[LED]\nLEDPatterns=D\nOther=nine\n");
    directory.add("mce.ini.d/99-x.ini.bak", "[LED]\nLEDPatterns=E\n");
    const auto config = mce::Config::read(path);
    EXPECT_EQ(config.pattern_list()->value, "C");
    EXPECT_EQ(config.find("LED", "Kept")->value, "main");
    EXPECT_EQ(config.find("LED", "Other")->value, "nine");
}

} // namespace key_file_test
} // namespace lp55::test
