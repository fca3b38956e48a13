// SPDX-License-Identifier: GPL-2.0-only
#include "base/clock.hpp"
#include "base/diagnostic.hpp"
#include "base/file.hpp"
#include "tests/support/files.hpp"

#include <gmock/gmock.h>

#include <cerrno>
#include <filesystem>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;
using namespace testing;

TEST(Source, ReadsTheSameTextHoweverItWasSaved) {
    for (const auto& bytes : {"a \xc3\xa9\nb"s,
                              "\xef\xbb\xbf"
                              "a \xc3\xa9\r\nb"s,
                              "a\xc2\xa0\xc3\xa9\rb"s, "a\xa0\xe9\nb\x1a"s,
                              "\xff\xfe"
                              "a\0 \0\xe9\0\r\0\n\0b\0"s,
                              "\xfe\xff\0a\0 \0\xe9\0\n\0b"s, "a\0 \0\xe9\0\n\0b\0"s})
        EXPECT_EQ(Source("f", bytes).text(), "a \xc3\xa9\nb") << PrintToString(bytes);
}

TEST(Source, JoinsSurrogatePairs) {
    EXPECT_EQ(Source("f", "\xff\xfe\x3d\xd8\xa1\xdc").text(), "\xf0\x9f\x92\xa1");
}

TEST(Diagnostic, PutsTheCaretUnderThePlaceDespiteTabsAndAccents) {
    const Source source("a.src", "one\n\t\xc3\xa9 wrong\n");
    const Diagnostic diagnostic{
        Severity::warning, locate(source, source.line(2).substr(4)), {Diag::failed, "no"}};
    EXPECT_EQ(diagnostic.render(), "a.src:2:4: warning: no\n    \t\xc3\xa9 wrong\n    \t  ^~~~~\n");
}

TEST(Diagnostic, ShowsOnlyPartOfALongLineAndNoControlCharacters) {
    const Source source("f", repeated("0", 500) + "\033" + repeated("0", 500));
    const auto location = locate(source, source.text().substr(500, 1));
    EXPECT_EQ(location.column, 501);
    EXPECT_EQ(location.excerpt, "    " + repeated("0", 71) + "?" + repeated("0", 71) + "\n    " +
                                    repeated(" ", 71) + "^\n");
}

TEST(OutputFile, LeavesTheOldFileUntilItIsCommitted) {
    const ScratchDirectory directory;
    const auto path = directory.add("out", "old");
    {
        OutputFile abandoned(path);
        abandoned.write(repeated("new", 100'000));
    }
    EXPECT_EQ(contents(path), "old");
    EXPECT_THAT(files_under(directory.path(), ""), SizeIs(1));
}

TEST(OutputFile, KeepsALinkAndTheMode) {
    namespace fs = std::filesystem;
    const ScratchDirectory directory;
    fs::permissions(directory.add("real", "old"), fs::perms::owner_all);
    fs::create_symlink("real", directory.path("link"));
    write_file(directory.path("link"), "new");
    EXPECT_EQ(contents(directory.path("real")), "new");
    EXPECT_EQ(fs::status(directory.path("real")).permissions(), fs::perms::owner_all);
}

TEST(Files, ReportAFullDiskAndEndlessInput) {
    EXPECT_EQ(errno_of([] { write_file("/dev/full", "x"); }), ENOSPC);
    EXPECT_EQ(errno_of([] { Source::read("/dev/zero"); }), EFBIG);
}

TEST(Durations, AreReadWithTheirUnit) {
    EXPECT_EQ(parse_duration("150ms"), 150ms);
    EXPECT_EQ(parse_duration("2.5 S"), 2500ms);
    EXPECT_EQ(parse_duration("10min"), 600s);
    EXPECT_EQ(parse_duration("24h"), 86400s);
    for (const char* text : {"", "5", "s", "-1s", "1e3s", "nans", "5 parsecs", "99999999h"})
        EXPECT_EQ(parse_duration(text), std::nullopt) << text;
}

TEST(Durations, AreShownInAFittingUnit) {
    EXPECT_EQ(format_duration(15625us), "15.62 ms");
    EXPECT_EQ(format_duration(1360ms), "1.36 s");
    EXPECT_EQ(format_duration(15min), "15 min");
}

} // namespace
} // namespace lp55::test
