// SPDX-License-Identifier: GPL-2.0-only
#include "tests/recording/likeness.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"

namespace lp55::test {
namespace csv_test {

using namespace testing;
using recording::Signal;
using recording::Time;

TEST(Csv, IsReadHoweverItWasSaved) {
    for (const char* text : {
             "ms,D2,D7\n0.000,0,9\n12.500,255,9\n",
             "\xef\xbb\xbfms,D2,D7\r\n0,0,9\r\n12.5,255,9\r\n\r\n",
             "\"ms\",\"D7\",\"D2\"\n\"0\",\"9\",\"0\"\n\"12,5\",\"9\",\"255\"",
             "sep=;\nms;D2;D7;;\n0;0;9;;\n12,5;255,0;9;;\n;;;;\n",
             "# a note\nMS\td2\td7\n0\t0\t9\n5\t0\t9\n1.25E+01\t254.6\t9\n",
             "ms, D2, D7\n0, 0, 9\n12.5, 1, 9\n12.5, 255, 9\n",
         }) {
        EXPECT_TRUE(recording::is_csv({"<stdin>", text})) << text;
        const auto track = from_csv(text).tracks.at(0);
        EXPECT_EQ(track.leds(), mask_of({2, 7})) << text;
        EXPECT_EQ(track.signals[d(2)], (Signal{{Time(12.5), 255}})) << text;
        EXPECT_EQ(track.signals[d(7)], (Signal{{Time(0), 9}})) << text;
    }
    EXPECT_FALSE(recording::is_csv({"<stdin>", "set D1, D2 to on\n"}));
}

TEST(Csv, AnErrorNamesItsPlace) {
    const auto expect = [](const char* text, std::size_t line, std::size_t column,
                           Diag code = Diag::invalid_csv) {
        EXPECT_THAT(diagnostics_of([&] { from_csv(text); }),
                    ElementsAre(at_line(line, column, is_error(code))))
            << text;
    };
    expect("", 0, 0);
    expect("ms,D1\n", 0, 0);
    expect("0,1\n5,2\n", 1, 1);
    expect("ms,D1,red\n", 1, 7);
    expect("ms,D1,D10\n", 1, 7);
    expect("ms,D1,d1\n", 1, 7);
    expect("ms,D1\n0,1\n\n5,256\n", 4, 3);
    expect("ms,D1\n0,nan\n", 2, 3);
    expect("ms,D1\n0,1,2\n", 2, 1);
    expect("ms,D1,D2\n0,,2\n", 2, 3);
    expect("ms,D1\n-1,1\n", 2, 1);
    expect("ms,D1\n9,1\n8,2\n", 3, 1);
    expect("ms,D1\n1e300,1\n", 2, 1, Diag::limit_exceeded);
}

TEST(Csv, TheNumberOfChangesIsLimited) {
    std::string text = "ms,D1,D2,D3,D4,D5,D6,D7,D8,D9\n";
    for (int row = 0; row < 22'300; ++row)
        text += std::to_string(row) + repeated(row % 2 == 0 ? ",1" : ",0", 9) + "\n";
    EXPECT_THAT(problem_of([&] { from_csv(text); }), IsProblem(Diag::limit_exceeded, "200000"));
}

std::string blinks(int first, int count, int on, int period) {
    std::string rows;
    for (int i = 0; i < count; ++i)
        rows += fmt::format("{},200\n{},0\n", first + i * period, first + i * period + on);
    return rows;
}

TEST(Csv, OnlyFrequentRegularRowsAreSamples) {
    EXPECT_EQ(from_csv("ms,D1\n" + blinks(0, 9, 40, 80)).resolution, Time(0));
    std::string sampled = "ms,D1\n";
    for (int time = 0; time < 400; time += 20)
        sampled += fmt::format("{},{}\n", time, time / 100);
    EXPECT_EQ(from_csv(sampled).resolution, Time(20));
}

TEST(Period, AWrongOneIsRefused) {
    for (const double period : {300, 500, 760, 1000})
        EXPECT_THAT(problem_of([&] { from_csv("ms,D1\n" + blinks(0, 6, 400, 800), period); }),
                    IsProblem(Diag::not_periodic, "D1"))
            << period;
}

TEST(Period, AChangeThatComesLateOrSlowlyIsRefused) {
    EXPECT_THAT(
        problem_of([&] { from_csv("ms,D1\n" + blinks(0, 5, 400, 800) + "4000,90\n4400,0", 800); }),
        IsProblem(Diag::not_periodic));
    std::string dying = "ms,D1\n";
    for (int i = 0; i < 40; ++i)
        dying += fmt::format("{},{}\n{},0\n", 800 * i, 250 - 2 * i, 800 * i + 400);
    EXPECT_THAT(problem_of([&] { from_csv(dying, 800); }), IsProblem(Diag::not_periodic));
}

} // namespace csv_test
} // namespace lp55::test
