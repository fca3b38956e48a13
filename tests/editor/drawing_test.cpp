// SPDX-License-Identifier: GPL-2.0-only
#include "base/values.hpp"
#include "tests/editor/fixture.hpp"
#include "tests/support/problems.hpp"

#include <gmock/gmock.h>
#include <random>

namespace lp55::test {
namespace {

using nlohmann::json;

class EditorDrawing : public testing::Test, public EditorFixture {
protected:
    static json key(int time, unsigned value, const std::string& transition = "linear") {
        return {{"time", time}, {"value", value}, {"transition", transition}};
    }

    /// `keys` has a list for each lamp.
    static json drawing(const std::vector<std::vector<json>>& keys, int length, bool loops) {
        json tracks = json::array();
        for (const auto& each : keys)
            tracks.push_back({{"keys", each}});
        return {{"tracks", tracks}, {"length", length}, {"loops", loops}};
    }

    std::string draw(const std::string& text, const json& keyframes) const {
        return call("draw", with(about(text), {{"drawing", keyframes}}))["text"];
    }
    json canvas(const std::string& text) const { return call("preview", about(text))["canvas"]; }
};

TEST_F(EditorDrawing, WritesReadableSourceUnderTheOldHeader) {
    const json keyframes = drawing({{key(0, 0xff0000), key(1500, 0x123456, "eased")},
                                    {key(250, 0, "step"), key(500, 0xffffff), key(750, 0, "step")},
                                    {}},
                                   2000, true);
    const std::string source = draw("# Mine\nboard sparkfun\nset D1 to 1 # old\n", keyframes);
    EXPECT_EQ(source, R"(# Mine
board sparkfun

forever {
    together {
        {
            set rgb1 to red
            fade rgb1 to #123456 in 1.5s eased
            wait 500ms
        }
        {
            wait 250ms
            fade rgb2 to white in 250ms
            wait 250ms
            set rgb2 to off
            wait 1.25s
        }
    }
}
)");
    EXPECT_EQ(canvas(source)["drawing"]["tracks"][1], keyframes["tracks"][1]);
}

TEST_F(EditorDrawing, EachLampOfEachBoardIsDrawnOnItsOwnOutputs) {
    for (const std::string& board : board_names()) {
        const json lamps = canvas("board " + board)["lamps"];
        ASSERT_FALSE(lamps.empty());
        for (std::size_t i = 0; i < lamps.size(); ++i) {
            std::vector<std::vector<json>> keys(lamps.size());
            keys[i] = {key(0, lamps[i]["leds"].size() > 1 ? 0x010203 : 1)};
            json outputs;
            for (const json& led : lamps[i]["leds"])
                outputs.push_back(led["output"]);
            json preview =
                call("preview", about(draw("board " + board, drawing(keys, 100, false))));
            EXPECT_EQ(preview["program"]["lit"], outputs) << board << preview["diagnostics"];
        }
    }
}

TEST_F(EditorDrawing, EachNamedColourIsReadBackAsItWasDrawn) {
    for (const auto name : colour_names()) {
        const Rgba colour = parse_rgba(name).value_or(Rgba());
        const json keys = {key(500, colour.red << 16 | colour.green << 8 | colour.blue)};
        const std::string source = draw("board sparkfun", drawing({keys}, 500, false));
        EXPECT_EQ(canvas(source)["drawing"]["tracks"][0]["keys"], keys) << source;
    }
}

TEST_F(EditorDrawing, WhateverIsDrawnCanBeDrawnOnAgain) {
    const std::vector<std::string> transitions{"step", "linear", "eased", "eased in", "eased out"};
    std::mt19937 random(1);
    for (int round = 0; round < 60; ++round) {
        std::vector<std::vector<json>> keys(1 + random() % 2);
        for (auto& track : keys)
            for (int time = 0; (time += int(random() % 3) * 125) <= 500;)
                track.push_back(key(time, random() % 2 * 8, transitions[random() % 5]));
        const std::string source = draw("", drawing(keys, 500, round % 2 == 0));
        json preview = call("preview", about(source));
        EXPECT_EQ(preview["canvas"]["is_exact"], true) << source;
        EXPECT_TRUE(preview.contains("program") || preview["canvas"]["is_blank"])
            << source << preview["diagnostics"];
    }
}

TEST_F(EditorDrawing, SourceThatDrawingWouldAlterIsNotExact) {
    for (const std::string text : {"set D1 to on # why\n", "repeat 2 { set D1 to 1; wait 1s }",
                                   "let t = 1s\nfade D1 to on in t\n", "led top = D1\n"}) {
        EXPECT_EQ(canvas(text)["is_exact"], false) << text;
        EXPECT_FALSE(canvas(text)["drawing"].is_null()) << text;
    }
    for (const std::string text :
         {"set D1 to d\n", "wait for trig\nset D1 to on\n", "gamma\nfade D1 to on in 1s\n",
          "wait 1s\nforever { set D1 to 1; wait 1s }", "set D1 to\n",
          "repeat 1000000 { repeat 1000000 { wait 1ms } }\nset D1 to 1",
          "board n900\ntogether { fade r to on in 2s; fade g to on in 1s }"}) {
        EXPECT_EQ(canvas(text)["is_exact"], false) << text;
        EXPECT_TRUE(canvas(text)["drawing"].is_null()) << text;
    }
}

TEST_F(EditorDrawing, KeyframesOutOfOrderOrRangeAreRefused) {
    for (const auto& keys : std::vector<std::vector<json>>{
             {key(200, 1), key(100, 1)}, {key(501, 1)}, {key(0, 256)}, {key(0, 1, "wobbly")}})
        EXPECT_THROW(draw("", drawing({keys}, 500, true)), UsageError);
}

// The words are worked out from the LP5523's and the LP5521's datasheets.
TEST_F(EditorDrawing, APatternsCommandsAreEncodedAndDecoded) {
    const auto word = [&](const json& command, const std::string& section = "N900") {
        return call("command", {{"section", section}, {"command", command}}).get<std::string>();
    };
    const std::vector<std::pair<std::string, json>> commands{
        {"4080", {{"kind", "set"}, {"level", 128}}},
        {"6000", {{"kind", "wait"}, {"time", 250}}},
        {"11ff", {{"kind", "ramp"}, {"change", -255}, {"time", 996}}},
        {"a181", {{"kind", "branch"}, {"target", 1}, {"count", 3}}},
        {"e104", {{"kind", "trigger"}, {"send", 2}, {"await", 2}}},
        {"9d80", {{"kind", "map"}}},
        {"c000", {{"kind", "end"}}},
        {"0000", {{"kind", "restart"}}}};
    for (const auto& [hex, command] : commands) {
        EXPECT_EQ(word(command), hex);
        const json form =
            call("form", {{"section", "N900"}, {"value", "1;1;0;r;" + hex + ";0000"}});
        EXPECT_EQ(with(form[4]["commands"][0], {{"text", nullptr}}),
                  with(command, {{"word", hex}}));
    }
    EXPECT_EQ(word({{"kind", "wait"}, {"time", 984}}, "N810"), "7f00");
    EXPECT_THAT(problem_of([&] {
                    word({{"kind", "wait"}, {"time", 984}});
                }),
                IsProblem(Diag::out_of_range, "484"));
    EXPECT_THROW(word({{"kind", "map"}}, "N810"), Error);
}

} // namespace
} // namespace lp55::test
