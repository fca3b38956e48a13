// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "pixels/chains/chain_output.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>

namespace lp55::test {
namespace chains_test {

using namespace testing;
using namespace pixels;

std::vector<std::vector<std::string>> table(const std::string& name) {
    std::vector<std::vector<std::string>> rows;
    const auto text = contents(corpus_path("tables/" + name));
    for (const auto line : split(trim(text), '\n')) {
        const auto fields = split(line, '\t');
        rows.emplace_back(fields.begin(), fields.end());
    }
    if (rows.size() < 2)
        throw Error(name + " has no rows");
    return {rows.begin() + 1, rows.end()};
}

Arrangement arranged(const std::vector<std::string>& strings) {
    Arrangement arrangement;
    for (const auto& text : strings)
        arrangement.add(text);
    return arrangement;
}

std::string seat_of(const Arrangement& arrangement, std::size_t led) {
    const auto& seat = arrangement.chains().at(0).leds.at(led);
    return seat ? std::to_string(seat->x) + "," + std::to_string(seat->y) : "-,-";
}

TEST(Chains, EveryRowOfTheTables) {
    REQUIRE_CORPUS();
    std::map<std::string, Arrangement> cases;
    for (const auto& row : table("ledchain_cases.tsv")) {
        SCOPED_TRACE(row[1]);
        const Section s = (cases[row[0]] = arranged({row[1]})).sections().at(0);
        EXPECT_THAT(s.type.name(), StartsWith(row[2]));
        EXPECT_EQ(s.device, row[3] == "-" ? "" : row[3]);
        const std::array numbers{
            s.count, s.x, s.size.width, s.y, s.size.height, s.first_offset, s.between_offset};
        for (std::size_t i = 0; i < numbers.size(); ++i)
            EXPECT_EQ(numbers[i], std::stoi(row[4 + i]));
        const auto has = [&](char flag) { return row[11].find(flag) != std::string::npos; };
        EXPECT_THAT(
            (std::array{s.reverses_runs, s.reverses_run_order, s.runs_upwards, s.alternates}),
            ElementsAre(has('X'), has('Y'), has('S'), has('A')));
    }
    const auto seats = table("ledchain_map.tsv");
    ASSERT_GT(seats.size(), 1000);
    for (const auto& row : seats)
        ASSERT_EQ(seat_of(cases.at(row[0]), std::stoul(row[1])), row[2] + "," + row[3]) << row[0];
    for (const auto& row : table("init_strings.tsv"))
        EXPECT_EQ(arranged({row[0]}).size().area() > 0, row[0] != "none") << row[0];
    const Curve curve;
    for (const auto& row : table("p44_pwm_curve.tsv")) {
        EXPECT_EQ(curve(std::stoi(row[0])), std::stoi(row[1]));
        EXPECT_EQ(to_pwm8(curve(std::stoi(row[0]))), std::stoi(row[2]));
    }
}

TEST(Chains, TheCakeAndItsCandle) {
    const auto cake = arranged({"WS2813.GRB:/dev/ledchain0:106:0:14:0:6:3:2:XA",
                                "ws2813.grb:/dev/ledchain0:106:6:1:6:9:97:s"});
    EXPECT_EQ(cake.size(), (Size{14, 15}));
    for (const auto& [led, seat] : std::map<std::size_t, std::string>{{2, "-,-"},
                                                                      {3, "13,0"},
                                                                      {16, "0,0"},
                                                                      {17, "-,-"},
                                                                      {19, "0,1"},
                                                                      {96, "13,5"},
                                                                      {97, "6,6"},
                                                                      {105, "6,14"}})
        EXPECT_EQ(seat_of(cake, led), seat);
    EXPECT_THAT(draw_map(cake), AllOf(HasSubstr("106 LEDs, 13 unused"),
                                      HasSubstr("y 14 |   .   .   .   .   .   . 105   ."),
                                      HasSubstr("y 0  |  16  15  14")));
}

TEST(Chains, WhatWouldBeMisreadSaysWhatToWrite) {
    for (const auto& each : std::vector<std::pair<std::string, std::string>>{
             {"200X", "write '200:X'"},
             {"200:-3:20", "x cannot be negative"},
             {"WS2899.GRB:20", "one of WS2811"},
             {"WS2811:20", "WS2811.GRB"},
             {"WS2812.GRG:20", "one of RGB"},
             {"/dev/ledchain0:20", "WS2813.GRB:/dev/ledchain0:20"},
             {"20::5", "empty"},
             {"20:Q", "flags X, Y, S and A"},
             {"20:W#12", "W#AA8"},
             {"20:C4", "C4,0"},
             {"20:0:5:0:5", "needs 25 LEDs"},
             {"9:0:1:0:1:0:0:0", "too many numbers"},
             {"99999999999", "maximum is 65535"}})
        EXPECT_THAT(problem_of([&] { arranged({each.first}); }),
                    IsProblem(Diag::usage, each.second));
    EXPECT_THAT(problem_of([] { arranged({"20", "30"}); }), IsProblem(Diag::usage));
    EXPECT_EQ(LedType::parse("ws2812.bgrw.20.5").retries, 5);
}

struct Bench {
    struct Probe final : Strip {
        explicit Probe(std::vector<Drive>& into) : leds(into) {}
        void send(std::span<const Drive> sent) override { leds.assign(sent.begin(), sent.end()); }
        void clear() override { leds.assign(leds.size(), {}); }
        std::vector<Drive>& leds;
    };

    explicit Bench(const std::string& chain)
        : output(arranged({chain}), [this](const auto& opened) {
              return std::make_unique<Probe>(strips[opened.device]);
          }) {}

    Drive fill(const char* colour) {
        output.show(Frame(output.size(), parse_colour(colour).value()), {});
        return strips[""].at(0);
    }

    std::map<std::string, std::vector<Drive>> strips;
    ChainOutput output;
};

TEST(Chains, AlphaAndTheMasterBrightnessComeBeforeTheCurve) {
    Bench bench("3");
    EXPECT_EQ(to_pwm8(bench.fill("80ff0000").r), 31);
    bench.output.master_brightness = 64;
    EXPECT_EQ(to_pwm8(bench.fill("0f0").g), 8);
}

TEST(Chains, WhiteTakesWhatItCan) {
    constexpr Pixel usual{170, 170, 170, 255};
    EXPECT_EQ(split_off_white({255, 255, 255, 255}, usual), (Pixel{255, 255, 255, 255}));
    EXPECT_EQ(split_off_white({85, 85, 85, 255}, usual), (Pixel{0, 0, 0, 127}));
    // Half of white is 85 on each channel, which leaves 170 of a possible 170 for red.
    EXPECT_EQ(split_off_white({255, 85, 85, 255}, usual), (Pixel{255, 0, 0, 127}));
    EXPECT_EQ(Bench("SK6812:1:W#FF0").fill("ff0"), (Drive{0, 0, 0, 65535}));
    EXPECT_EQ(Bench("1").fill("fff").w, 0);
}

TEST(Chains, TheCurveCanBeChosenForEachChannel) {
    EXPECT_EQ(Bench("1:C0,0").fill("333").r, 0x3333);
    EXPECT_EQ(Bench("1:C4,1000,2000,3000,0").fill("010100"), (Drive{1000, 2000, 0, 0}));
}

TEST(Chains, ThePowerLimitHolds) {
    Bench bench("100");
    bench.fill("fff");
    EXPECT_EQ(bench.output.milliwatts(), 100 * (4 + 3 * 85));
    bench.output.max_milliwatts = 400 + 2550;
    EXPECT_EQ(to_pwm8(bench.fill("fff").r), 25); // A tenth.
    for (const unsigned limit : {0U, 400U, 450U, 777U}) {
        bench.output.max_milliwatts = limit;
        bench.fill("fff");
        EXPECT_LE(bench.output.milliwatts(), std::max(limit, 400U));
    }
    Bench in_series("WS2815_RGB:10");
    in_series.fill("ff0");
    EXPECT_EQ(in_series.output.milliwatts(), 10 * (24 + 120));
}

TEST(Chains, OneCanBeAddedLater) {
    Bench bench("none");
    bench.output.add_chain("WS2812:second:2:0:2:3:1:X");
    EXPECT_THROW(bench.output.add_chain("WS2812:third:0"), UsageError);
    Frame frame(bench.output.size());
    frame.at(0, 3) = {0, 0, 255, 255};
    bench.output.show(frame, {});
    EXPECT_THAT(bench.strips["second"], ElementsAre(Drive(), Drive{0, 0, 65535, 0}));
}

} // namespace chains_test
} // namespace lp55::test
