// SPDX-License-Identifier: GPL-2.0-only
#include "base/strings.hpp"
#include "board/current_limit.hpp"
#include "board/dtc.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/trees.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <filesystem>
#include <set>

namespace lp55::test {
namespace {

using namespace testing;

std::vector<std::string> lamps_of(const Board& board) {
    std::vector<std::string> lamps;
    lamps.reserve(board.rgb_lamps.size());
    for (const auto& lamp : board.rgb_lamps)
        lamps.push_back(lamp.name + " " + lamp.outputs.digits());
    return lamps;
}

Board board_from(const std::string& leds) {
    return compiled_tree(chip_source(leds)).board();
}

std::string all_labels(const Board& board) {
    return board.describe(board.wired());
}

TEST(BuiltInBoards, KeepTheirReleasedNamesLampsAndLimits) {
    EXPECT_EQ(all_labels(n900_board()), "kb1,kb2,kb3,kb4,b,g,r,kb5,kb6");
    EXPECT_THAT(lamps_of(n900_board()), ElementsAre("rgb 000011100"));
    EXPECT_EQ(current_limit(n900_board(), d(7), Current{250}), Current{100});
    const Board sparkfun = find_board("SparkFun");
    EXPECT_EQ(all_labels(sparkfun), "g1,b1,g2,b2,g3,b3,r1,r2,r3");
    EXPECT_THAT(lamps_of(sparkfun),
                ElementsAre("rgb1 110000100", "rgb2 001100010", "rgb3 000011001"));
    EXPECT_EQ(current_limit(sparkfun, d(1), std::nullopt), Current{50});
    EXPECT_EQ(current_limit(sparkfun, d(1), Current{200}), Current{200});
    EXPECT_EQ(all_labels(find_board("plain")), "D1,D2,D3,D4,D5,D6,D7,D8,D9");
}

TEST(BuiltInBoards, AgreeWithTheTableOfRealTrees) {
    REQUIRE_CORPUS();
    const std::map<std::string, std::string> names{
        {"Nokia N900", "n900"},
        {"Amazon Echo (first generation)", "echo"},
        {"Google WiFi (Gale)", "google-wifi"},
        {"ASUS Lyra MAP-AC2200", "asus-lyra"},
        {"Meraki MR33, MR74, MR30H, Z3, Z3C, Go GX20", "meraki-mr33"}};
    std::size_t outputs = 0;
    const std::string table = contents(corpus_path("tables/boards.tsv"));
    for (const auto line : split(table, '\n')) {
        const auto field = split(line, '\t');
        const auto name = names.find(std::string(field[0]));
        if (name == names.end())
            continue;
        const BoardTree tree = find_board_tree(name->second);
        const Board board = tree.board(field[3]);
        const BoardLed* led = board.find(Led::from_index(parse_unsigned(field[4]).value()));
        ASSERT_NE(led, nullptr) << line;
        EXPECT_THAT((std::vector<std::string>{std::string(tree.chip(field[3]).chip->name),
                                              led->name, std::string(to_string(led->colour)),
                                              std::to_string(led->current.tenths_ma),
                                              std::to_string(led->max_current.tenths_ma)}),
                    ElementsAre(field[2], field[5], field[6], field[7], field[8]));
        ++outputs;
    }
    EXPECT_EQ(outputs, 9 + 36 + 3 + 9 + 4);
}

TEST(BoardNames, AreUniqueAndReadBack) {
    EXPECT_EQ(all_labels(board_case("access-point").board()),
              "red:status,green:status,blue:status,white:status");
    EXPECT_EQ(all_labels(board_case("named-children").board()), "green,blue,red");
    EXPECT_EQ(all_labels(board_case("ring").board()),
              "green1,blue1,green2,blue2,green3,blue3,red1,red2,red3");
    EXPECT_EQ(all_labels(board_from(led_source(0, 0, 9, 9, "a") + led_source(1, 0, 9, 9, "a") +
                                    led_source(2, 0, 9, 9, "D1"))),
              "D1,D2,D3");
    for (const auto& file : files_under(source_path("tests/boards"), ".dts")) {
        const Board board = find_board(file);
        for (const Led led : board.wired().leds())
            EXPECT_EQ(board.parse_leds(board.label(led)), LedMask(led)) << file;
    }
}

TEST(LedLists, TakeColoursAndRanges) {
    const Board ring = board_case("ring").board();
    EXPECT_EQ(ring.parse_leds("red"), mask_of({7, 8, 9}));
    EXPECT_EQ(ring.parse_leds("G, Blue3"), mask_of({1, 3, 5, 6}));
    EXPECT_EQ(ring.parse_leds("rgb2"), mask_of({3, 4, 8}));
    EXPECT_EQ(ring.parse_leds("q1:channel0"), mask_of({1, 2, 7}));
    EXPECT_EQ(ring.parse_leds("D1..D9"), LedMask::all());
    EXPECT_EQ(ring.parse_leds("d4-d2,red2 .. red3"), mask_of({2, 3, 4, 8, 9}));
    const Board sparse = board_case("sparse").board();
    EXPECT_EQ(sparse.parse_leds("r"), mask_of({5}));
    EXPECT_EQ(sparse.parse_leds("all"), mask_of({5, 6, 9}));
    EXPECT_THAT(problem_of([&] { sparse.parse_leds("amber"); }),
                IsProblem(Diag::unknown_led, "amber"));
    EXPECT_THAT(problem_of([&] { ring.parse_leds("red..D1"); }), IsProblem(Diag::invalid_led_list));
    EXPECT_THAT(problem_of([&] { ring.parse_leds("D1..D10"); }),
                IsProblem(Diag::unknown_led, "'D10'"));
}

TEST(LedLists, PutTheBoardsOwnNamesBeforeColours) {
    EXPECT_EQ(board_from(led_source(0, 1, 9, 9, "b") + led_source(1, 3, 9, 9, "x")).parse_leds("b"),
              mask_of({1}));
}

TEST(LedLists, KnowAllOfTheKernelsColours) {
    // The values of LED_COLOR_ID_*, in dt-bindings/leds/common.h.
    const std::map<std::string, unsigned> ids{{"amber", 4}, {"violet", 5},  {"yellow", 6},
                                              {"ir", 7},    {"purple", 10}, {"orange", 11},
                                              {"pink", 12}, {"cyan", 13},   {"lime", 14}};
    std::string leds;
    unsigned reg = 0;
    for (const auto& [name, id] : ids)
        leds += led_source(reg++, id, 9, 9);
    const Board board = board_from(leds);
    unsigned number = 0;
    for (const auto& [name, id] : ids)
        EXPECT_EQ(board.parse_leds(name), mask_of({++number})) << name;
}

TEST(RgbLamps, AreFormedOnlyWhereTheTreeIsClear) {
    EXPECT_THAT(lamps_of(board_case("named-children").board()), ElementsAre("rgb 110000100"));
    EXPECT_THAT(lamps_of(board_case("sparse").board()), ElementsAre("rgb 000011001"));
    EXPECT_THAT(lamps_of(find_board("asus-lyra")),
                ElementsAre("rgb1 100100100", "rgb2 010010010", "rgb3 001001001"));
    EXPECT_THAT(lamps_of(find_board("meraki-mr33")), ElementsAre("rgb 111000000"));
    std::string unnamed;
    for (unsigned reg = 0; reg < 6; ++reg)
        unnamed += led_source(reg, 1 + reg % 3, 9, 9);
    EXPECT_THAT(lamps_of(board_from(unnamed)), IsEmpty());
}

TEST(BoardTrees, ChooseAChipByAddressOrLabel) {
    const BoardTree echo = find_board_tree("echo");
    for (const char* device : {"0x34", "34", "1-0034", "i2c:1:0x34", "usb:34", "usb:AB-12:0x34",
                               "q4", "/sys/bus/i2c/devices/1-0034/"})
        EXPECT_EQ(echo.chip(device).address(), 0x34) << device;
    EXPECT_EQ(echo.chip().address(), 0x32);
    EXPECT_THAT(problem_of([&] { echo.chip("0x30"); }),
                IsProblem(Diag::chip_not_on_board, "0x35 (q2)"));
    EXPECT_THAT(problem_of([&] { echo.chip("0x32", &lp5562); }),
                IsProblem(Diag::chip_not_on_board, "LP5562"));
    EXPECT_EQ(find_board_tree("n900").chip("i2c:1:0x35").address(), 0x32);
}

TEST(BoardTrees, ReadBlobsOverlaysAndSourceAlike) {
    const ScratchDirectory directory;
    const std::string chip =
        "c@33 { compatible = \"ti,lp55231\"; reg = <0x33>;" + led_source(3, 2, 12, 15, "x") + "};";
    const std::string whole = "/dts-v1/;\n/ { i2c { " + chip + " }; };\n";
    const std::string overlay = "/dts-v1/;\n/plugin/;\n&i2c1 { " + chip + " };\n";
    std::string utf16 = "\xff\xfe";
    for (const char c : whole)
        utf16 += c == '\n' ? std::string("\r\0\n\0", 4) : std::string{c, '\0'};
    directory.add("chip.dtsi", "/ { i2c { " + chip + " }; };");
    std::filesystem::create_directories(directory.path("include/dt-bindings"));
    directory.add("include/dt-bindings/x.h", "#define HALF 0x19\n");
    for (const auto& path :
         {directory.add("a.dtb", compile_device_tree(Source("a", whole))),
          directory.add("a.dtbo", compile_device_tree(Source("a", overlay))),
          directory.add("overlay.dts", overlay), directory.add("windows.DTS", utf16),
          directory.add("bom.dts", "\xef\xbb\xbf" + whole),
          directory.add("dtc.dts", "/dts-v1/;\n/include/ \"chip.dtsi\"\n"),
          directory.add("cpp.dts",
                        "/dts-v1/;\n#include <dt-bindings/x.h>\n#include \"chip.dtsi\"\n/ "
                        "{ x = <HALF>; };")}) {
        const BoardTree tree = find_board_tree(path);
        EXPECT_EQ(tree.chip().chip, &lp55231) << path;
        EXPECT_EQ(tree.board().parse_leds("green"), mask_of({4})) << path;
        EXPECT_EQ(current_limit(tree.board(), d(4), std::nullopt), Current{15}) << path;
    }
}

TEST(BoardTrees, SkipDisabledNodesAndReadTheOldBinding) {
    EXPECT_EQ(board_from(led_source(0, 1, 9, 9, "", "status = \"disabled\";") +
                         led_source(1, 1, 0, 0) + led_source(2, 1, 9, 9))
                  .wired(),
              mask_of({3}));
    EXPECT_EQ(board_from("z { chan-name = \"first\"; }; a { chan-name = \"second\"; };")
                  .parse_leds("second"),
              mask_of({2}));
}

TEST(BoardTrees, NameWhatIsWrong) {
    const auto refusal = [](const std::string& text) {
        return problem_of([&] { compiled_tree(text); });
    };
    EXPECT_THAT(refusal(chip_source(led_source(3, 1, 9, 9), "national,lp5521")),
                IsProblem(Diag::invalid_device_tree, "/i2c/chip@32", "led@3", "0 to 2"));
    EXPECT_THAT(refusal(chip_source("led@0 { reg = <0>; max-cur = <15>; };")),
                IsProblem(Diag::invalid_device_tree, "max-cur = /bits/ 8"));
    EXPECT_THAT(refusal(chip_source("", "nxp,pca9633")), IsProblem(Diag::no_chip_in_tree));
    EXPECT_THAT(refusal("/dts-v1/;\n/ {\n  oops\n};"),
                IsProblem(Diag::invalid_device_tree, "test.dts:4"));
    EXPECT_THAT(refusal("9d8040ff"), IsProblem(Diag::invalid_device_tree));
    const std::string blob = compile_device_tree(Source("a", chip_source(led_source(0, 1, 9, 9))));
    for (std::size_t size = 4; size < blob.size(); ++size)
        ASSERT_THAT(refusal(blob.substr(0, size)), IsProblem(Diag::invalid_device_tree)) << size;
    EXPECT_THAT(problem_of([] { find_board("eco"); }),
                IsProblem(Diag::unknown_board, "echo, google-wifi"));
}

TEST(Dimming, FollowsTheDatasheetsGraph) {
    EXPECT_DOUBLE_EQ(duty_cycle(191, Dimming::logarithmic), 0.25);
    EXPECT_DOUBLE_EQ(duty_cycle(127, Dimming::logarithmic), 0.0625);
    for (const Dimming dimming : {Dimming::linear, Dimming::logarithmic})
        for (int level = 0; level < 256; ++level)
            EXPECT_EQ(level_for_duty(duty_cycle(level, dimming), dimming), level);
}

} // namespace
} // namespace lp55::test
