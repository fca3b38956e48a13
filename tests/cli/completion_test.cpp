// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "isa/chip.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace {

/// What bash offers for the last word of `line`, in a directory that holds only prog.hex.
std::vector<std::string> completions(const std::string& line) {
    const ScratchDirectory directory;
    directory.add("prog.hex", "");
    std::vector<std::string> command{"bash", "-c", R"(
        source "$0" && cd "$1" && shift
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _lp55kit "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        echo "${COMPREPLY[@]}")",
                                     source_path("userspace/tools/completion.bash"),
                                     directory.path()};
    for (const auto word : split(line, ' '))
        command.emplace_back(word);
    const auto outcome = run(command);
    EXPECT_EQ(outcome.errors, "");
    std::vector<std::string> words;
    for (auto rest = trim(outcome.output); !rest.empty();)
        words.emplace_back(take_token(rest));
    return words;
}

TEST(Completion, OffersWhatCanStandThere) {
    using testing::UnorderedElementsAre;
    EXPECT_THAT(completions("lp55load --no-"), UnorderedElementsAre("--no-run", "--no-verify"));
    EXPECT_THAT(completions("lp55asm --ou"), UnorderedElementsAre("--output"));
    EXPECT_THAT(completions("lp55load "),
                UnorderedElementsAre("engine1", "engine2", "engine3", "prog.hex"));
    EXPECT_THAT(completions("lp55load engine1 "), UnorderedElementsAre("prog.hex"));
    EXPECT_THAT(completions("lp55ctl st"), UnorderedElementsAre("status", "stop", "step"));
    EXPECT_THAT(completions("lp55ctl stop engine"), testing::SizeIs(3));
    EXPECT_THAT(completions("lp55pattern add_"), UnorderedElementsAre("add_vibra"));
    EXPECT_THAT(completions("lp55fake --driver "), UnorderedElementsAre("stock", "patched"));
}

TEST(Completion, KnowsEveryChipAndBoard) {
    std::vector<std::string> chips;
    for (const Chip* chip : known_chips())
        chips.emplace_back(chip->name);
    EXPECT_EQ(completions("lp55sim --chip "), chips);
    const auto refusal = diagnostics_of(run({"lp55sim", "--board", "none", "-"})).at(0);
    EXPECT_THAT(refusal, is_error(Diag::unknown_board));
    EXPECT_THAT(refusal.message,
                testing::EndsWith(": " + join(completions("lp55sim --board "), ", ")));
}

} // namespace
} // namespace lp55::test
