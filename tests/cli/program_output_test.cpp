// SPDX-License-Identifier: GPL-2.0-only
#include "base/process.hpp"
#include "tests/support/files.hpp"
#include "tests/support/hard_programs.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <fcntl.h>
#include <filesystem>
#include <unistd.h>

namespace lp55::test::program_output_test {
namespace {

using namespace testing;
using Command = std::vector<std::string>;

constexpr const char* program = "forever { set D1 to on; wait 1s; set D1 to off; wait 1s }\n";

/// Standard error is a pipe, which `ulimit -f` does not touch.
Outcome run_after(const std::string& preparation, Command command) {
    command.insert(command.begin(),
                   {"bash", "-c",
                    "set -o pipefail; (" + preparation + "; exec \"$@\") 2>&1 | cat >&2", "bash"});
    return run(command, program);
}

TEST(FailedWrites, AreErrorsThatLeaveTheOldFileAndNoOther) {
    const std::vector<std::pair<std::string, Command>> extensions{
        {"lp55asm", {"hex", "src", "lst", "txt", "c", "bin", "bits"}},
        {"lp55cc", {"hex", "src", "ini"}},
        {"lp55sim", {"svg", "gif", "vcd", "csv"}}};
    for (const auto& [tool, own] : extensions) {
        for (const auto& extension : own) {
            SCOPED_TRACE(testing::Message() << tool << " " << extension);
            const ScratchDirectory directory;
            const auto path = directory.add("out." + extension, "old");
            const auto too_large = run_after("ulimit -f 0", {tool, "-", "-o", path});
            EXPECT_EQ(too_large.status, 1);
            EXPECT_THAT(too_large, reports(is_error(Diag::system_error, path, "EFBIG")));
            EXPECT_EQ(contents(path), "old");
            EXPECT_THAT(files_under(directory.path(), ""), SizeIs(1));
        }
    }
}

TEST(FailedWrites, OfOnePictureLeaveTheOthersAsTheyWere) {
    const ScratchDirectory directory;
    std::filesystem::create_symlink("/dev/full", directory.path("full.vcd"));
    const auto path = directory.add("a.csv", "old");
    const auto outcome =
        run({"lp55sim", "-", "-o", path, "-o", directory.path("full.vcd")}, program);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::system_error, "full.vcd", "ENOSPC")));
    EXPECT_EQ(contents(path), "old");
}

TEST(FailedWrites, ToStandardOutputAreErrors) {
    for (const auto& command : std::vector<Command>{{"lp55asm", "-"},
                                                    {"lp55cc", "-"},
                                                    {"lp55cc", "-", "--json"},
                                                    {"lp55sim", "-"},
                                                    {"lp55sim", "-", "--check"},
                                                    {"lp55sim", "-", "--csv"},
                                                    {"lp55sim", "-", "--json"},
                                                    {"lp55sim", "-", "--trace"},
                                                    {"lp55sim", "-", "--at", "1s"}}) {
        SCOPED_TRACE(PrintToString(command));
        const auto full = run_after("exec >/dev/full", command);
        EXPECT_EQ(full.status, 1);
        EXPECT_THAT(full, reports(is_error(Diag::system_error, "standard output", "ENOSPC")));
        const auto closed = run_after("exec > >(:); wait $!", command);
        EXPECT_EQ(closed.status, 1);
        EXPECT_THAT(closed, reports(is_error(Diag::system_error, "standard output", "EPIPE")));
    }
}

TEST(InterruptedWrites, LeaveTheOldFileAndNoOther) {
    const ScratchDirectory inputs;
    const auto source = inputs.add("a.src", restless_program());
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        const ScratchDirectory directory;
        const auto path = directory.add("a.gif", "old");
        const auto pipe = inputs.path(std::to_string(signal) + ".csv");
        ASSERT_EQ(run({"mkfifo", pipe}).status, 0);
        Process writer({"env", "--default-signal", tools_directory() + "/lp55sim", source, "--for",
                        "10min", "-o", path, "-o", pipe});
        // It has begun both by now, and cannot finish while nobody reads.
        const auto reading = open_file(pipe, O_RDONLY);
        ASSERT_THAT(files_under(directory.path(), ""), SizeIs(2));
        writer.signal(signal);
        EXPECT_EQ(writer.wait(), 128 + signal);
        EXPECT_EQ(contents(path), "old");
        EXPECT_THAT(files_under(directory.path(), ""), SizeIs(1));
    }
}

/// A slash cannot be in a file's name, so "</text>" and "*/" end a directory's.
class OddNames : public Test {
protected:
    OddNames() {
        std::filesystem::create_directories(directory.path("<") + "/text>*");
        path = directory.add("</text>*/" + name,
                             "l: mux_sel 1 ; */ \033[2J \xff\nset_pwm 9\nend\nset_pwm 0\n");
    }

    const std::string name = "a<b>&\"]]>\n\\\xff\xef\xbf\xbf,$end.src";
    ScratchDirectory directory;
    std::string path;
};

TEST_F(OddNames, StayTextInSvg) {
    const auto svg = directory.path("a.svg");
    ASSERT_EQ(run({"lp55sim", path, "-o", svg}).status, 0);
    EXPECT_THAT(contents(svg),
                HasSubstr("<title>a&lt;b&gt;&amp;\"]]&gt;?\\\u00ff?,$end.src</title>"));
    const auto parsed = run({"xmllint", "--noout", svg});
    EXPECT_EQ(parsed.status, 0) << parsed.errors;
}

TEST_F(OddNames, StayTextInJson) {
    const auto json = nlohmann::json::parse(run({"lp55sim", path, "--json"}).output);
    EXPECT_EQ(json.at("findings").at(0).at("file").get<std::string>(),
              directory.path("</text>*/a<b>&\"]]>\n\\\ufffd\uffff,$end.src"));
}

TEST_F(OddNames, StayOutOfCsvAndVcd) {
    const auto plain = directory.add("plain.src", contents(path));
    for (const std::string extension : {".csv", ".vcd"}) {
        run({"lp55sim", path, "-o", directory.path("odd" + extension)});
        run({"lp55sim", plain, "-o", directory.path("plain" + extension)});
        EXPECT_EQ(contents(directory.path("odd" + extension)),
                  contents(directory.path("plain" + extension)));
    }
}

TEST_F(OddNames, LeaveCThatCompilesAndTextThatReadsBack) {
    const auto c = run({"lp55asm", path, "-f", "c"}).output;
    EXPECT_THAT(c, HasSubstr(" lp55_abend[4] = {"));
    EXPECT_EQ(run({"cc", "-fsyntax-only", "-xc", "-"}, c).status, 0);
    for (const char* format : {"c", "lst", "src"}) {
        const auto text = run({"lp55asm", path, "-f", format}).output;
        EXPECT_THAT(text, Not(HasSubstr("\033")));
        EXPECT_THAT(run({"lp55asm", "-"}, text).output, StartsWith("9D 01 40 09 C0 00 40 00 "));
    }
}

} // namespace
} // namespace lp55::test::program_output_test
