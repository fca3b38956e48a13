// SPDX-License-Identifier: GPL-2.0-only
// Source that is easy to misread.
#include "formats/formats.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test::slips_test {
namespace {

using namespace testing;

Assembly assembled(const std::string& text, const Board* board = nullptr) {
    return assemble(std::make_shared<const Source>("test.src", text), nullptr, board);
}

TEST(Slips, AnLedIsNeverTakenForALabel) {
    EXPECT_EQ(assembled("dw D1, d1\nk = D1\ndw k\nmux_sel D1\nd1: branch 3, D1").image.words,
              words("0001 0001 0001 9d01 a184"));
    const std::string named = "dw 0\nred: dw red\nend";
    EXPECT_EQ(assembled(named, &n900_board()).image.words, words("0000 0040 c000"));
    EXPECT_THAT(assembled(named).warnings, ElementsAre(is_warning(Diag::label_as_value)));
}

TEST(Slips, ARowWithoutItsSuffixGetsAWarning) {
    EXPECT_THAT(assembled("dw 0000000000000111").warnings,
                ElementsAre(is_warning(Diag::missing_binary_suffix, "0000000000000111b")));
    EXPECT_THAT(assembled("dw 111, 0000, 0001, 0111b").warnings, IsEmpty());
}

TEST(Slips, AUnitMayHaveABlankBeforeIt) {
    // 16 steps of 15.625 ms.
    EXPECT_EQ(assembled("wait 250 ms\nt = 0.25 s\nwait t").image.words, words("6000 6000"));
}

} // namespace
} // namespace lp55::test::slips_test
