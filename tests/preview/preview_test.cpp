// SPDX-License-Identifier: GPL-2.0-only
#include "board/board_tree.hpp"
#include "preview/previews.hpp"
#include "sim/simulate.hpp"
#include "tests/support/files.hpp"
#include "tests/support/light.hpp"
#include "tests/support/programs.hpp"

#include <gif_lib.h>
#include <gmock/gmock.h>

namespace lp55::test {
namespace {

using namespace std::chrono_literals;
using namespace testing;

class Previews : public Test {
protected:
    /// On the N900, red is on from tick 1 to tick 1024, and then green.
    template <typename Make>
    std::string drawn(Make make, const std::string& title = "blink") {
        const preview::Subject subject{n900_board(), title, 1s, mask_of({6, 7})};
        StringSink sink;
        simulate(scenario_of({{"9d07 40ff 7e00 3c00 4000 9d06 40ff c000"}}), 1s,
                 *make(sink, subject));
        return sink.text;
    }

    ScratchDirectory directory;
};

TEST_F(Previews, CsvHasARowAtEachChange) {
    EXPECT_EQ(drawn(preview::csv), "ms,D1,D2,D3,D4,D5,D6,D7,D8,D9\n"
                                   "0.000,0,0,0,0,0,0,0,0,0\n"
                                   "0.488,0,0,0,0,0,0,255,0,0\n"
                                   "500.000,0,0,0,0,0,0,0,0,0\n"
                                   "500.977,0,0,0,0,0,255,0,0,0\n");
}

TEST_F(Previews, VcdNamesItsSignalsAndHasOnlyTheChanges) {
    EXPECT_THAT(
        drawn(preview::vcd),
        AllOf(HasSubstr("$timescale 1 us $end"), HasSubstr("$var wire 8 g D7_r [7:0] $end"),
              EndsWith("#488\nb11111111 g\n#500000\nb0 g\n#500977\nb11111111 f\n#1000000\n")));
}

TEST_F(Previews, SvgHasBandsCurvesAndAnAxisAndKeepsTextAsText) {
    const auto svg = drawn(preview::svg, "</text>&\n");
    EXPECT_THAT(svg, HasSubstr("<title>&lt;/text&gt;&amp;?</title>"));
    EXPECT_THAT(svg, ContainsRegex(R"(M85 [0-9]+h359v10H85" fill="#ff2010")"))
        << "red until the middle";
    EXPECT_THAT(svg, ContainsRegex(R"(H444V[0-9.]+H804" fill="none" stroke="#10ff20")"))
        << "green from there";
    EXPECT_THAT(svg, AllOf(HasSubstr(">D7 r<"), HasSubstr(">rgb<"), HasSubstr(">400 ms<"),
                           HasSubstr(">1 s<")));
}

TEST_F(Previews, KeepAnLedsNameAsText) {
    Board board = n900_board();
    board.leds[6].name = "</text>& $end\n\xff";
    const auto with_board = [&](auto make) {
        return drawn([&](ByteSink& sink, const preview::Subject& usual) {
            return make(sink, {board, usual.title, usual.length, usual.leds});
        });
    };
    EXPECT_THAT(with_board(preview::svg), HasSubstr(">D7 &lt;/text&gt;&amp; $end?\u00ff</text>"));
    EXPECT_THAT(with_board(preview::vcd), HasSubstr("$var wire 8 g D7_textend [7:0] $end\n"));
}

TEST_F(Previews, StripChartShowsWhatWasLit) {
    EXPECT_THAT(drawn(preview::strip_chart),
                StartsWith("D6 g │" + repeated(" ", 32) + repeated("█", 32) + "│\n" + "D7 r │" +
                           repeated("█", 32) + repeated(" ", 32) + "│\n"));
}

TEST_F(Previews, LiveRedrawsOneLineAndKeepsTime) {
    Ticks waited{};
    const auto text = drawn([&](ByteSink& sink, const preview::Subject& subject) {
        return preview::live(sink, subject, [&](Ticks until) { waited = until; });
    });
    EXPECT_EQ(waited, 1s);
    EXPECT_THAT(text, AllOf(ContainsRegex("\r    0.2 s [^\r]*rgb\\[  █\\]"),
                            ContainsRegex("\r    0.8 s [^\r]*rgb\\[ █ \\]"), Not(HasSubstr("\n"))));
}

TEST_F(Previews, GifLastsAsLongAsTheLightAndShowsItsColours) {
    directory.add("out", drawn(preview::gif));
    const std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif(
        DGifOpenFileName(directory.path("out").c_str(), nullptr),
        [](GifFileType* file) { DGifCloseFile(file, nullptr); });
    ASSERT_EQ(DGifSlurp(gif.get()), GIF_OK);

    std::string colours;
    for (int i = 0; i < gif->ImageCount; ++i) {
        GraphicsControlBlock control{};
        DGifSavedExtensionToGCB(gif.get(), i, &control);
        // The middle of the fifth of seven lamps.
        const SavedImage& frame = gif->SavedImages[i];
        const auto colour = frame.ImageDesc.ColorMap
                                ->Colors[frame.RasterBits[30 * gif->SWidth + gif->SWidth * 9 / 14]];
        colours.append(static_cast<std::size_t>(control.DelayTime / 4),
                       colour.Red > 2 * colour.Green   ? 'r'
                       : colour.Green > 2 * colour.Red ? 'g'
                                                       : '-');
    }
    EXPECT_EQ(colours, repeated("r", 12) + "-" + repeated("g", 12));
}

TEST_F(Previews, TheChartShowsFastBlinkingAsBlinkingAndASlowFadeAsItIs) {
    const auto chart = [](const std::string& program) {
        StringSink sink;
        simulate(scenario_of({{program}}), 10s,
                 *preview::strip_chart(sink, {n900_board(), "", 10s, {}}));
        return sink.text.substr(0, sink.text.find('\n'));
    };
    // A column is 156 ms, and these are on and off for 16, 78 and 141 ms.
    for (const char* blink :
         {"9d07 40ff 4200 4000 4200", "9d07 40ff 4a00 4000 4a00", "9d07 40ff 5200 4000 5200"})
        EXPECT_THAT(chart(blink), AllOf(HasSubstr("▒"), Not(HasSubstr("████")))) << blink;
    EXPECT_THAT(chart("9d07 10ff 11ff"), Not(HasSubstr("▒")));
}

} // namespace
} // namespace lp55::test
