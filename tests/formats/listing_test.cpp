// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/programs.hpp"

#include <gmock/gmock.h>

namespace lp55::test::listing_test {
namespace {

using namespace testing;

const std::string listing = "001 00 0018 pair: dw 0000000000011000b\n"
                            "002            .segment program1\n"
                            "003 01 9F80 map_addr pair\n"
                            "004 02 4090 fa: set_pwm 144 ; at 2:00\n"
                            "005 03 A001 branch 0, fa\n";
const std::string trailer = "\n================================\nSegments:\nprogram1 = 01\n";

std::string replaced(std::string text, const std::string& old, const std::string& by) {
    for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + by.size()))
        text.replace(at, old.size(), by);
    return text;
}

TEST(Listing, IsReadAsItLooksInAForumOrAComment) {
    const std::vector<std::string> texts{
        listing,
        listing + trailer,
        replaced(listing, " ", "    "),
        replaced(listing, " ", "\t"),
        replaced(listing, "004 ", "004    ") + trailer,
        replaced("\n" + listing, "\n00", "\n"),
        "/*" + replaced("\n" + listing + trailer, "\n", "\n * ") + "*/",
        replaced("\n" + listing, "\n", "\n// "),
        replaced("\n" + listing, "\n", "\n# "),
        "Hello,\n2 LEDs stay dark with this:" + replaced("\n" + listing + trailer, "\n", "\n> ") +
            "\nThanks"};
    for (const auto& text : texts) {
        Image image;
        EXPECT_EQ(error_of([&] { image = read_image(text); }), "no error") << text;
        EXPECT_EQ(image.words, words("0018 9f80 4090 a001")) << text;
        EXPECT_EQ(image.starts[engine1], Address(1)) << text;
    }
}

TEST(Listing, NeverLosesALine) {
    for (const std::string& text :
         {replaced(listing, "004 02 4090", "004"), replaced(listing, "4090", "409"),
          replaced(listing, "03 A001", "03A001"),
          replaced(listing, "003 01 9F80 map_addr pair\n", ""),
          replaced(listing, "03 A001 branch 0, fa", "03 A0O1")})
        EXPECT_THAT(problem_of([&] { read_image(text); }), IsProblem(Diag::incomplete_listing))
            << text;
    EXPECT_THAT(problem_of([&] { read_image(listing + replaced(listing, "4090", "4091")); }),
                IsProblem(Diag::redefinition));
}

TEST(Listing, OfTheLp5562sCompilerAndItsSourceGiveTheSameWords) {
    for (const char* text :
         {"  1 00   .ENGINE1(B)\n  2 00 4021  set_pwm 33\n  3 01 C000  end\n  4\n"
          "  9 20   .ENGINE3(R)\n 10 20 4063  set_pwm 99\n 11 21 C000  end\n",
          ".ENGINE1(B)\nset_pwm 33\nend\n.ENGINE3(R)\nset_pwm 99\nend\n"}) {
        const Image image = read_image(text);
        EXPECT_EQ(image.chip, &lp5562);
        EXPECT_EQ(image.words, words("4021 c000" + repeated("0000", 30) + "4063 c000"));
        EXPECT_THAT(image.engines(), ElementsAre(engine1, engine3));
    }
}

} // namespace
} // namespace lp55::test::listing_test
