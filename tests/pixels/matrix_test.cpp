// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "pixels/matrix/matrix_output.hpp"
#include "tests/pixels/matrix_bench.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"
#include "tools/ledplay/matrix_cli.hpp"

#include <gmock/gmock.h>

namespace lp55::matrix {
namespace matrix_test {

using namespace test;
using namespace testing;
using namespace std::chrono_literals;
using fakes::Fault;
using pixels::Frame;
using Picture = MatrixBench::Picture;

constexpr pixels::Pixel white{255, 255, 255, 255};
constexpr Picture dark{};

Frame dot(pixels::Size size, int x, int y_from_top, pixels::Pixel colour = white) {
    Frame frame(size);
    frame.at(x, size.height - 1 - y_from_top) = colour;
    return frame;
}

Picture only(unsigned led, std::uint8_t pwm = 255) {
    Picture picture{};
    picture.at(led) = pwm;
    return picture;
}

/// For the 16x9 board: its first `count` LEDs.
Frame bar(int count) {
    Frame frame({16, 9});
    for (int led = 0; led < count; ++led)
        frame.at(led % 16, 8 - led / 16) = white;
    return frame;
}

Picture lit(int count) {
    Picture picture{};
    std::fill_n(picture.begin(), count, 255);
    return picture;
}

class Matrix : public Test, public MatrixBench {
protected:
    std::unique_ptr<pixels::Output> open(std::vector<cli::Arguments::Item> items = {},
                                         const std::string& device = "i2c:1:0x74",
                                         std::uint8_t brightness = 255) {
        items.push_back({"matrix", "adafruit_16x9"});
        items.push_back({"device", device});
        return ledplay::open_matrix(cli::Arguments(items), host, brightness);
    }

    Picture picture_of(std::string_view name, int x, int y) {
        MatrixOutput output(driver(), find_board(name));
        output.show(dot(output.size(), x, y), {});
        return chip.picture();
    }

    std::size_t cost(pixels::Output& output, const Frame& frame) {
        bus.reset_traffic();
        output.show(frame, {});
        return bus.traffic().bytes;
    }
};

TEST_F(Matrix, LightsEveryRowOfTheBoardTable) {
    REQUIRE_CORPUS();
    const auto table = contents(corpus_path("tables/is31_boards.tsv"));
    std::size_t rows = 0;
    for (const auto line : split(trim(table), '\n')) {
        const auto fields = split(line, '\t');
        if (fields[0] == "board")
            continue;
        const auto number = [&](std::size_t i) { return parse_unsigned(fields[i], 0).value(); };
        ASSERT_EQ(picture_of(fields[0], number(1), number(2)), only(number(3))) << line;
        ++rows;
    }
    EXPECT_EQ(rows, 144 + 105 + 119 + 128 + 77);
}

TEST_F(Matrix, PutsTheTopLeftPixelWhereEachBoardHasIt) {
    EXPECT_EQ(picture_of("adafruit_16x9", 0, 0), only(0));
    EXPECT_EQ(picture_of("charliewing_15x7", 0, 0), only(7));
    EXPECT_EQ(picture_of("ScrollPhatHD-17x7", 0, 0), only(134));
    EXPECT_EQ(picture_of("charliebonnet_16x8", 0, 0), only(23));
    EXPECT_EQ(picture_of("pimoroni_11x7", 0, 0), only(6));
    EXPECT_EQ(picture_of("infinity60", 0, 2), only(53)); // Caps Lock, at row 4 and column 6.
    EXPECT_EQ(picture_of("infinity60", 14, 4), dark);
}

TEST_F(Matrix, ShowsTheBrightestChannelThroughTheCurve) {
    // 255 (e^(4 * 128/255) - 1) / (e^4 - 1) = 30.7
    open()->show(dot({16, 9}, 0, 0, {10, 128, 90, 255}), {});
    EXPECT_EQ(chip.picture(), only(0, 31));
    open()->show(dot({16, 9}, 1, 0, {0, 0, 255, 128}), {});
    EXPECT_EQ(chip.picture(), only(1, 31));
    open({}, "i2c:1:0x74", 128)->show(dot({16, 9}, 2, 0), {});
    EXPECT_EQ(chip.picture(), only(2, 31));
}

TEST_F(Matrix, SendsOnlyWhatChanged) {
    const auto output = open();
    output->show(bar(0), {});
    output->show(Frame({16, 9}, {128, 0, 0, 255}), {});
    EXPECT_EQ(cost(*output, bar(144)), 3 + 146 + 3 + 3);
    EXPECT_EQ(cost(*output, bar(144)), 0);
    for (int count = 143; count > 130; --count) {
        EXPECT_EQ(cost(*output, bar(count)), 6);
        EXPECT_EQ(chip.picture(), lit(count));
    }
    output->show(dot({16, 9}, 0, 0), {});
    output->show(dot({16, 9}, 0, 2), {});
    EXPECT_EQ(cost(*output, dot({16, 9}, 0, 4)), 3 + 2 * 3 + 3 + 3);
}

TEST_F(Matrix, ShowsWholeFramesOnlyWhateverTheBurstAndAcrossRuns) {
    std::vector<Picture> expected{dark};
    for (const std::size_t burst : {1, 32, 60, 256}) {
        max_burst = burst;
        const auto output = open();
        for (const int count : {144, 20, 21, 90}) {
            output->show(bar(count), {});
            expected.push_back(lit(count));
        }
    }
    EXPECT_EQ(chip.pictures(), expected);
}

TEST(MatrixFaults, NeverShowHalfAFrameAndAreMadeGood) {
    for (const auto page : {std::optional<unsigned>(), std::optional(3U)})
        for (const auto fault : {Fault::lost, Fault::cut_short, Fault::unacknowledged})
            for (std::size_t number = 1;; ++number) {
                MatrixBench bench;
                bench.max_burst = 60;
                MatrixOutput output(bench.driver(), find_board("adafruit_16x9"), {.page = page});
                bench.bus.fail_transfer(number, fault);
                int errors = 0;
                for (const int count : {144, 20, 21, 90, 7})
                    errors += errno_of([&] { output.show(bar(count), {}); }) == EIO;
                if (bench.bus.cancel_fault())
                    break;
                ASSERT_EQ(errors, 1);
                output.show(bar(50), {});
                ASSERT_EQ(bench.chip.picture(), lit(50));
                ASSERT_THAT(bench.chip.pictures(), Each(AnyOf(dark, lit(144), lit(20), lit(21),
                                                              lit(90), lit(7), lit(50))));
            }
}

TEST_F(Matrix, AutoPlayGoesOnWithTheHostIdle) {
    for (const std::string device : {"i2c:1:0x74", "usb:0x74"})
        for (const int frames : {3, 8}) {
            std::vector<Frame> animation;
            for (int i = 1; i <= frames; ++i)
                animation.push_back(bar(10 * i));
            const auto each = frames == 3 ? 99ms : 704ms;
            ledplay::auto_play(*open({}, device), animation, each + 1ms);
            bus.reset_traffic();
            for (int i = 0; i < 20; ++i) {
                EXPECT_EQ(chip.picture(), lit(10 * (i % frames + 1)));
                bus.advance(each - 1ms);
                EXPECT_EQ(chip.picture(), lit(10 * (i % frames + 1)));
                bus.advance(1ms);
            }
            EXPECT_EQ(bus.traffic().bytes, 0);
        }
    const auto last = chip.picture();
    chip.start_recording();
    open()->show(bar(5), {});
    bus.advance(10s);
    EXPECT_THAT(chip.pictures(), ElementsAre(last, dark, lit(5)));
}

TEST_F(Matrix, AutoPlayCountsLoops) {
    MatrixOutput(driver(), find_board("adafruit_16x9"))
        .auto_play(std::vector{bar(1), bar(2)}, 11ms, 2);
    bus.advance(1s);
    EXPECT_THAT(chip.pictures(), ElementsAre(dark, lit(1), lit(2), lit(1), lit(2)));
}

TEST_F(Matrix, RefusesWhatTheChipCannotDoAndSendsNothing) {
    const auto play = [&](std::size_t count, Duration each) {
        return problem_of([&] { ledplay::auto_play(*open(), std::vector(count, bar(1)), each); });
    };
    EXPECT_THAT(play(9, 99ms), IsProblem(Diag::out_of_range, "1 to 8", "9"));
    EXPECT_THAT(play(0, 99ms), IsProblem(Diag::out_of_range, "0"));
    EXPECT_THAT(play(2, 1s), IsProblem(Diag::out_of_range, "704 ms"));
    EXPECT_THAT(play(2, 15ms), IsProblem(Diag::out_of_range, "11 ms"));
    EXPECT_THAT(problem_of([&] { open({{"blink", "5s"}}); }), IsProblem(Diag::out_of_range, "5 s"));
    EXPECT_THAT(problem_of([&] {
                    open({{"breath", "1s,"}});
                }),
                IsProblem(Diag::usage, "IN[,OUT[,GAP]]"));
    EXPECT_THAT(problem_of([&] { open({{"page", "8"}}); }), IsProblem(Diag::usage, "0 to 7"));
    EXPECT_THAT(problem_of([&] { open({}, "i2c:1:0x50"); }),
                IsProblem(Diag::usage, "0x74 to 0x77"));
    EXPECT_THAT(problem_of([&] { open({}, "gpio10"); }), IsProblem(Diag::usage, "i2c:BUS:0x74"));
    EXPECT_THAT(problem_of([&] {
                    open()->show(Frame({2, 2}), {});
                }),
                IsProblem(Diag::out_of_range, "16x9", "2x2"));
    EXPECT_THAT(problem_of([] { find_board("x"); }), IsProblem(Diag::usage, "pimoroni_11x7"));
    EXPECT_EQ(bus.traffic().bytes, 0);
}

TEST_F(Matrix, KeepsAPictureOnEachPage) {
    for (int page = 0; page < 8; ++page)
        open({{"page", std::to_string(page)}})->show(bar(page + 1), {});
    for (int page = 0; page < 8; ++page) {
        driver().show_page(page);
        EXPECT_EQ(chip.picture(), lit(page + 1));
    }
}

TEST_F(Matrix, BlinksAndBreathesOnlyOnRequest) {
    open({{"blink", "540ms"}, {"breath", "104ms,416ms,28ms"}})->show(bar(3), {});
    bus.advance(269ms);
    EXPECT_EQ(chip.picture(), lit(3));
    bus.advance(1ms);
    EXPECT_EQ(chip.picture(), dark);
    EXPECT_EQ(chip.function_register(0x08), 0x42);
    EXPECT_EQ(chip.function_register(0x09), 0x13);

    open()->show(bar(4), {});
    chip.start_recording();
    bus.advance(5s);
    EXPECT_THAT(chip.pictures(), ElementsAre(lit(4)));
    EXPECT_EQ(chip.function_register(0x09), 0);
}

TEST_F(Matrix, GoesDarkAndReportsUnpluggingOverTheBridge) {
    const auto output = open({}, "usb:0x74");
    output->show(bar(9), {});
    output->darken();
    output->show(bar(9), {});
    EXPECT_THAT(chip.pictures(), ElementsAre(dark, lit(9), dark, lit(9)));
    bridge.unplug();
    EXPECT_EQ(errno_of([&] { output->show(bar(30), {}); }), ENODEV);
}

} // namespace matrix_test
} // namespace lp55::matrix
