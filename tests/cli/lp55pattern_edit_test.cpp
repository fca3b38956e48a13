// SPDX-License-Identifier: GPL-2.0-only
#include "base/process.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

#include <fcntl.h>
#include <filesystem>
#include <list>
#include <set>
#include <sys/ptrace.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

namespace lp55::test {
namespace {

using namespace testing;
namespace fs = std::filesystem;

const std::string green = "30;1;0;g;9d8040ff0000;9d800000";
const std::string plain = "[LED]\nLEDPatterns=Old\n[LEDPatternLystiRX51]\nOld=" + green + "\n";

struct Lp55patternEdit : Test {
    static Outcome edit(const std::string& path, std::vector<std::string> words,
                        std::string_view input = "") {
        words.insert(words.begin(), {"mceledpattern", "--file", path});
        return run(words, input);
    }

    /// Kills `add` as it enters or leaves a system call. False if it ended before that stop.
    bool add_and_kill_at(int stop) const {
        const pid_t child = fork();
        if (child == 0) {
            dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
            if (ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) == 0)
                execl(tool.c_str(), "lp55pattern", "--file", file.c_str(), "add", "New",
                      green.c_str(), nullptr);
            _exit(1);
        }
        int status = 0;
        while (waitpid(child, &status, 0) == child && WIFSTOPPED(status))
            if (stop-- == 0)
                kill(child, SIGKILL);
            else
                ptrace(PTRACE_SYSCALL, child, nullptr, nullptr);
        return WIFSIGNALED(status);
    }

    ScratchDirectory directory;
    std::string file = directory.add("mce.ini", plain);
    std::string tool = tools_directory() + "/lp55pattern";
};

TEST_F(Lp55patternEdit, KeepsOwnerModeAndLink) {
    const auto link = directory.path("link.ini");
    fs::create_symlink("mce.ini", link);
    const uid_t owner = geteuid() == 0 ? 1234 : geteuid();
    ASSERT_EQ(chown(file.c_str(), owner, geteuid() == 0 ? 4321 : getegid()), 0);
    chmod(file.c_str(), 0640);
    struct stat before {};
    stat(file.c_str(), &before);

    EXPECT_EQ(edit(link, {"add", "New", green}).output,
              link + ": added New in [LEDPatternLystiRX51], and listed it in LEDPatterns\n");
    EXPECT_THAT(contents(file), HasSubstr("=Old;New\n"));
    EXPECT_EQ(edit(link, {"remove", "New"}).status, 0);
    EXPECT_EQ(contents(file), plain);
    struct stat after {};
    stat(file.c_str(), &after);
    EXPECT_EQ(std::tie(after.st_uid, after.st_gid, after.st_mode),
              std::tie(before.st_uid, before.st_gid, before.st_mode));
    EXPECT_TRUE(fs::is_symlink(link));
}

TEST_F(Lp55patternEdit, ARefusalChangesNothing) {
    EXPECT_EQ(edit(file, {"add", "New", "1;2"}).status, 1);
    EXPECT_EQ(edit(file, {"add", "New"}).status, 2);
    EXPECT_EQ(edit(file, {"add", "New", green, "--priority", "3"}).status, 2);
    EXPECT_EQ(edit(file, {"add", "New", green, "--section", "N9"}).status, 1);
    EXPECT_EQ(edit(file, {"add_vibra", "New", "1;1;1;1;1;1;1;1;1"}).status, 1);
    EXPECT_EQ(edit(file, {"remove", "Old"}).status, 1);
    EXPECT_EQ(edit(directory.path("none.ini"), {"add", "New", green}).status, 1);
    EXPECT_EQ(edit(file + ".d/99-user.ini", {"add", "New", "1;2"}).status, 1);
    EXPECT_EQ(contents(file), plain);
    EXPECT_EQ(std::distance(fs::directory_iterator(directory.path()), {}), 1);
}

TEST_F(Lp55patternEdit, AnOverlayGetsTheWholeInheritedListAndIsDeletedAgain) {
    const auto early = file + ".d/9-early.ini";
    const auto late = file + ".d/10-late.ini";
    ASSERT_EQ(edit(early, {"add", "A", green}).errors, "");
    ASSERT_EQ(edit(late, {"add", "B", green}).errors, "");
    EXPECT_THAT(contents(late), HasSubstr("\nLEDPatterns=Old;A;B\n"));
    EXPECT_THAT(edit(file, {"add", "C", green}),
                reports(is_warning(Diag::hidden_by_overlay, "include C")));
    EXPECT_THAT(edit(early, {"add", "B", green}),
                reports(is_warning(Diag::hidden_by_overlay, "definition of B")));
    EXPECT_THAT(edit(file, {"remove", "A"}), reports(is_error(Diag::undefined_pattern, early)));
    edit(early, {"remove", "A"});
    edit(early, {"remove", "B"});
    edit(late, {"remove", "B"});
    EXPECT_TRUE(fs::is_empty(file + ".d"));
}

TEST_F(Lp55patternEdit, BuildsTheValueFromPrograms) {
    const std::string program = "mux_map_next\nset_pwm 255\nrst\n";
    EXPECT_EQ(edit(file, {"add", "A", "engine2", "-", "--leds", "r,b", "--priority", "7"}, program)
                  .errors,
              "");
    EXPECT_THAT(contents(file), HasSubstr("\nA=7;1;0;RB;9d800000;9d8040ff0000\n"));
    EXPECT_THAT(edit(file, {"add", "B", "engine3", "-", "--leds", "g"}, program),
                reports(is_warning(Diag::extended_pattern)));
}

TEST_F(Lp55patternEdit, EditorsAtOnceLoseNothing) {
    const UniqueFd null = open_file("/dev/null", O_WRONLY);
    std::list<Process> editors;
    for (int i = 0; i < 24; ++i)
        editors.emplace_back(
            std::vector<std::string>{tool, "--file", file, "add", "P" + std::to_string(i), green},
            ProcessOptions{{}, {{STDOUT_FILENO, null.get()}}});
    for (auto& editor : editors)
        EXPECT_EQ(editor.wait(), 0);
    for (int i = 0; i < 24; ++i)
        EXPECT_EQ(edit(file, {"remove", "P" + std::to_string(i)}).status, 0);
    EXPECT_EQ(contents(file), plain);
}

TEST_F(Lp55patternEdit, KilledAtAnySystemCallItLeavesTheOldFileOrTheNew) {
    ASSERT_EQ(edit(file, {"add", "New", green}).status, 0);
    const auto edited = contents(file);
    std::set<std::string> left;
    int stop = 0;
    for (directory.add("mce.ini", plain); add_and_kill_at(stop); ++stop) {
        left.insert(contents(file));
        if (contents(file) != plain)
            directory.add("mce.ini", plain);
    }
    if (stop == 0)
        GTEST_SKIP() << "ptrace cannot be used";
    RecordProperty("kills", stop);
    EXPECT_THAT(left, UnorderedElementsAre(plain, edited));
    EXPECT_EQ(std::distance(fs::directory_iterator(directory.path()), {}), 1);
}

} // namespace
} // namespace lp55::test
