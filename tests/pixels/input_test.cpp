// SPDX-License-Identifier: GPL-2.0-only
// Scenes, their commands and chains, as people save and paste them.
#include "base/file.hpp"
#include "pixels/chains/arrangement.hpp"
#include "pixels/scenes/scene.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/variants.hpp"

#include <gmock/gmock.h>

#include <fcntl.h>

namespace lp55::test {
namespace pixel_input_test {

using namespace testing;
using namespace pixels;

constexpr Pixel red{255, 0, 0, 255};
constexpr Pixel green{0, 255, 0, 255};
constexpr Pixel blue{0, 0, 255, 255};

const std::string two_dots = R"(// Two dots.
{ "type": "stack", "layers": [
    {"type": "plain", "label": "L", "dx": 1, "fullframe": true, "color": "#f00"},
    {"type": "plain", "label": "R", "dx": 1, "fullframe": true, "color": "#00f", "x": 1}
] }
)";

struct Played {
    std::vector<Pixel> pixels;
    std::string messages;
};

Played played(const std::string& scene_bytes, const std::string& input = "") {
    const ScratchDirectory directory;
    const UniqueFd fd = open_file(directory.add("input", input), O_RDONLY);
    Played result;
    Scene scene(Source("scene.json", scene_bytes),
                {.commands_fd = fd.get(), .report = [&](const Diagnostics& diagnostics) {
                     for (const auto& each : diagnostics)
                         result.messages += each.render();
                 }});
    while (scene.input_fd() >= 0)
        scene.take_input();
    Frame frame({2, 1});
    scene.render({}, frame);
    result.pixels.assign(frame.pixels().begin(), frame.pixels().end());
    return result;
}

TEST(SceneInput, HowAFileWasSavedIsNoMatter) {
    const std::string epx = "{ \"PaletteHex\": \"FF00000000ff\",\n"
                            "  \"FramesHex\": \"49000400000001\" }\n";
    for (const auto& clean : {two_dots, epx}) {
        auto files = saved_otherwise(clean);
        files.emplace_back("Latin-1", "/* Caf\xe9, \x93quoted\x94 */" + clean);
        std::string capitals = clean;
        std::ranges::transform(capitals, capitals.begin(), toupper);
        for (auto at = capitals.find("TRUE"); at != std::string::npos; at = capitals.find("TRUE"))
            capitals.replace(at, 4, "true");
        files.emplace_back("capitals", capitals);
        for (const auto& [name, bytes] : files) {
            const Played result = played(bytes);
            EXPECT_THAT(result.pixels, ElementsAre(red, blue)) << name;
            EXPECT_EQ(result.messages, "") << name;
        }
    }
}

TEST(SceneInput, WhatIsNearlyJsonHasItsCauseNamed) {
    const auto invalid_at = [](std::size_t column, const char* cause) {
        return at_line(1, column, is_error(Diag::invalid_json, cause));
    };
    for (const auto& each : std::vector<std::pair<std::string, DiagnosticMatcher>>{
             {"{“type”: “plain”}", invalid_at(2, "typographic")},
             {"{\"type\": „plain“}", invalid_at(10, "typographic")},
             {"{\"type\": \"plain”,\n\"x\": 1}", invalid_at(16, "typographic")},
             {"{\x93type\x94: 1}", invalid_at(2, "typographic")},
             {"{\"x\": True}", invalid_at(7, "lower case")},
             {"{\"x\": 1 \"text\": \"it’s\"}", invalid_at(9, "JSON")}})
        EXPECT_THAT(diagnostics_of([&] { played(each.first); }), ElementsAre(each.second));
}

TEST(SceneInput, HowCommandsAreEncodedIsNoMatter) {
    const std::string lines = "{\"label\": \"L\", \"color\": \"#0f0\"}\n"
                              "{\"label\": \"R\", \"color\": \"#f00\"}\n";
    for (const auto& [name, bytes] : saved_otherwise(lines)) {
        const Played result = played(two_dots, bytes);
        EXPECT_THAT(result.pixels, ElementsAre(green, red)) << name;
        EXPECT_EQ(result.messages, "") << name;
    }
}

TEST(SceneInput, LinesAreFoundAndNumberedWhereverAReadEnds) {
    // U+0A0A and U+0D0A hold the bytes of line ends.
    const std::string bytes = "\xff\xfe" + widened("a\r\n\r\nb", 2, std::endian::little) +
                              "\n\n\n\r" + widened("\nc", 2, std::endian::little);
    CommandLines lines;
    std::string seen;
    for (std::size_t i = 0; i <= bytes.size(); ++i)
        for (lines.add(bytes.substr(i, 1)); lines.has_line();)
            if (const auto line = lines.take())
                seen += std::to_string(lines.number()) + std::string(line->text()) + " ";
    EXPECT_EQ(seen, "1a 3b\u0a0a\u0d0a 4c ");
}

TEST(SceneInput, AWrongLineChangesNothing) {
    for (const std::string& line :
         {std::string(R"({"label": "L", "color": "#0f0", "x": "far"})"),
          std::string(R"({"clear": true, "layers": [{"type": "nothing"}]})"),
          std::string(R"({"layers": [{"type": "plain", "bgcolor": "#0f0"}, 5]})"),
          std::string(R"({"alpha": 0, "animate": {"property": "none", "to": 1, "time": 1}})"),
          "{\"alpha\": 0" + std::string(max_source_bytes, ' ') + "}"}) {
        const Played result =
            played(two_dots, "\n" + line + "\n{\"label\": \"R\", \"color\": \"0f0\"}");
        EXPECT_THAT(result.pixels, ElementsAre(red, green)) << line.substr(0, 80);
        EXPECT_THAT(result.messages, StartsWith("<stdin>:2:"));
    }
}

TEST(SceneInput, AnAnimationThatIsSentFitsTheViewsSize) {
    const Played result =
        played(R"({"type": "epx", "dx": 2, "dy": 1})",
               R"({"epx": {"PaletteHex": "ff00000000ff", "FramesHex": "4900020100"}})");
    EXPECT_THAT(result.pixels, ElementsAre(blue, red));
}

TEST(SceneInput, ALatin1TickerIsTheSameAsAUtf8One) {
    EXPECT_EQ(ticker_source("d\xe9j\xe0 vu", red, {8, 7}).text(),
              ticker_source("déjà vu", red, {8, 7}).text());
}

TEST(ChainInput, PastedSpacesAreNoMatterAndPastedQuotesAreNamed) {
    for (const char* text :
         {"WS2812:usb:60:X", "ws2812:\tusb : 60:x\r\n", "\xef\xbb\xbfWS2812:usb:60:X",
          "WS2812:\xc2\xa0usb:60:X\xc2\xa0", "WS2812:usb:\24060:X"}) {
        const Section section = Section::parse(text);
        EXPECT_EQ(section.device, "usb") << text;
        EXPECT_EQ(section.led_at(0, 0), 59) << text;
    }
    EXPECT_EQ(Section::parse("WS2812:caf\xe9:60").device, "caf\xe9");
    EXPECT_THAT(problem_of([] { Section::parse("“WS2812:usb:60”"); }),
                IsProblem(Diag::usage, "quote"));
}

} // namespace pixel_input_test
} // namespace lp55::test
