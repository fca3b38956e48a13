// SPDX-License-Identifier: GPL-2.0-only
#include "pixels/scenes/animation.hpp"
#include "pixels/scenes/font.hpp"
#include "tests/pixels/playing.hpp"
#include "tests/support/files.hpp"
#include "tests/support/pixel_interpreter.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

namespace lp55::test {
namespace scenes_test {

using namespace std::chrono_literals;
using namespace testing;
using namespace pixels;

TEST(Views, PlainHasItsColourInTheContentAndTheBackgroundInTheRest) {
    Playing plain("{'type':'plain', 'x':1, 'dx':3, 'content_x':1, 'content_dx':1, 'content_dy':1,"
                  "'color':'f00', 'bgcolor':'0f0'}",
                  {5, 1});
    EXPECT_THAT(plain.at({}).row(0), ElementsAre(Pixel(), green, red, green, Pixel()));
    EXPECT_EQ(first_pixel("{'type':'plain'}").a, 0);
    EXPECT_EQ(first_pixel("{'type':'plain', 'fullframe':true, 'color':'80ff0000', 'alpha':127}").a,
              64);
}

TEST(Views, TheStackBlendsFromTheTopDown) {
    const auto layer = [](const char* colour, int z = 0) {
        return fmt::format("{{'type':'plain', 'fullframe':true, 'color':'{}', 'z_order':{}}},",
                           colour, z);
    };
    // Red takes 128 of 255, and blue the 127 that are left.
    EXPECT_EQ(first_pixel("{'type':'stack', 'layers':[" + layer("00f") + layer("80ff0000") + "]}"),
              (Pixel{128, 0, 127, 255}));
    EXPECT_EQ(first_pixel("{'type':'stack', 'layers':[" + layer("f00", 1) + layer("00f") + "]}"),
              red);
    // Green takes 128, and red 64 of the rest: 192 in all, by which the colour is boosted. The
    // stack's own alpha counts once.
    EXPECT_EQ(first_pixel("{'type':'stack', 'alpha':127, 'layers':[" + layer("80ff0000") +
                          layer("8000ff00") + "]}"),
              (Pixel{84, 169, 0, 96}));
}

TEST(Views, AStackLinesItsLayersUp) {
    const std::string dot =
        "{'view':{'type':'plain', 'dx':1, 'dy':1, 'fullframe':true}, 'spacing':1},";
    const std::string bar =
        "{'type':'plain', 'dx':2, 'dy':1, 'fullframe':true, 'layer_spacing':2},";
    const auto stack = [&](const char* mode) {
        return fmt::format("{{'type':'stack', 'positioningmode':'{}', 'layers':[{}{}]}}", mode, dot,
                           bar);
    };
    EXPECT_EQ(picture_of(stack("appendRight"), {7, 1}), ".#..##.");
    EXPECT_EQ(picture_of(stack("appendLeft"), {7, 1}), "##..#..");
    EXPECT_EQ(picture_of(stack("appendTop"), {2, 5}), "## .. .. #. ..");
    EXPECT_EQ(picture_of(stack("fillXY|noAdjust"), {3, 2}), "### ###");
}

const std::string ell =
    "'type':'canvas', 'lines':[[0,0,2,0]], 'dots':[[0,1]], 'content_dx':3, 'content_dy':2";

TEST(Views, OrientationFramingZoomRotationAndMasks) {
    const auto with = [&](const std::string& keys, Size size) {
        return picture_of("{" + ell + "," + keys + "}", size);
    };
    EXPECT_EQ(with("'orientation':'right'", {3, 2}), "#.. ###");
    EXPECT_EQ(with("'orientation':'left'", {3, 2}), "### ..#");
    EXPECT_EQ(with("'orientation':'up'", {2, 3}), ".# .# ##");
    EXPECT_EQ(with("'orientation':'down'", {2, 3}), "## #. #.");
    EXPECT_EQ(with("'x':2, 'dx':4, 'framing':'repeatXmin|clipXmax'", {8, 2}), "..#..... #.###...");
    EXPECT_EQ(with("'zoom_x':2", {7, 2}), "##..... ######.");
    EXPECT_EQ(with("'rotation':90, 'content_y':2", {2, 3}), "## #. #.");
    EXPECT_EQ(with("'invertalpha':true, 'contentismask':true", {3, 2}), ".## ...");
    EXPECT_EQ(with("'rel_center_x':0", {6, 2}), "...#.. ...###");
}

TEST(Views, TheCanvasDrawsLinesAlongTheGradient) {
    Playing canvas("{'type':'canvas', 'color':'f00', 'hue_gradient':1, 'hue_mode':'linear', "
                   "'lines':[[0,0,5,2]]}",
                   {6, 3});
    EXPECT_EQ(canvas.picture(), "....## ..##.. ##....");
    // The second of six points takes entry 51 of 256, which is 71.7 degrees.
    EXPECT_EQ(canvas.frame.at(0, 0), red);
    EXPECT_EQ(canvas.frame.at(1, 0), (Pixel{205, 255, 0, 255}));
}

TEST(Views, HalfAPixelOfScrollAveragesPower) {
    Playing scroller(
        "{'type':'scroller', 'step_x':0.5, 'interval':1, 'steps':3, 'scrolledview':"
        "{'type':'canvas', 'dx':3, 'framing':'repeatX', 'dots':[[0,0,'000'], [1,0,'f00']]}}",
        {3, 1});
    // Half of full power is 255 ln(1 + (e^4 - 1) / 2) / 4 = 212. Beside nothing, so is the alpha.
    EXPECT_THAT(scroller.at(1s).row(0),
                ElementsAre(Pixel{212, 0, 0, 255}, Pixel{255, 0, 0, 212}, Pixel{0, 0, 0, 212}));
    EXPECT_EQ(scroller.scene.next_change(), 2s);
    EXPECT_EQ(scroller.at(2s).at(0, 0), red);
    scroller.at(1h);
    EXPECT_EQ(scroller.scene.next_change(), std::nullopt);
}

TEST(Views, TheLightspotFadesWithItsRadius) {
    Playing spot("{'type':'lightspot', 'color':'f00', 'content_dx':4, 'content_dy':2, "
                 "'brightness_gradient':-1,"
                 "'brightness_mode':'linear'}",
                 {8, 3});
    EXPECT_EQ(spot.picture(), "........ ####.... ####....");
    EXPECT_EQ(spot.frame.at(1, 0), (Pixel{255, 0, 0, 191}));
    EXPECT_EQ(spot.frame.at(0, 1), (Pixel{255, 0, 0, 128}));
    EXPECT_EQ(spot.frame.at(4, 0), black);
}

TEST(Views, GradientsHaveTheirCurvesAndRepeats) {
    // What is left of the brightness a quarter of the way along.
    for (const auto& [keys, alpha] :
         std::map<std::string, int>{{"'square'", 255},
                                    {"'sin'", 37},
                                    {"'cos'", 218},
                                    {"'log'", 85},
                                    {"'exp'", 247},
                                    {"'linear|inverted'", 64},
                                    {"'linear', 'effect_cycles':5", 0},
                                    {"'linear|cyclic', 'effect_cycles':5", 191},
                                    {"'linear|oscillating', 'effect_cycles':5", 64}})
        EXPECT_EQ(Playing("{'type':'canvas', 'lines':[[0,0,4,0]], 'brightness_gradient':-1, "
                          "'brightness_mode':" +
                              keys + "}",
                          {4, 1})
                      .at({})
                      .at(1, 0)
                      .a,
                  alpha)
            << keys;
}

TEST(Views, TextIsUprightProportionalAndHasAllOfLatin1) {
    EXPECT_EQ(picture_of("{'type':'text', 'text':'L!', 'spacing':1}", {8, 7}),
              "#.....#. #.....#. #.....#. #.....#. #.....#. #....... #####.#.");
    EXPECT_EQ(picture_of("{'type':'text', 'text':'!!', 'stretch':1, 'bolden':1}", {11, 1}),
              "####..####.");
    std::set<std::vector<std::uint8_t>> shapes;
    for (char32_t code = 0x21; code <= 0x100; code = code == 0x7e ? 0xa1 : code + 1) {
        EXPECT_TRUE(shapes.emplace(glyph(code).begin(), glyph(code).end()).second)
            << static_cast<int>(code);
    }
}

TEST(Views, TheSequencerFadesAndStaysOnItsLastStep) {
    const std::string steps =
        "'start':true, 'steps':[{'view':{'type':'plain', 'fullframe':true, 'color':'f00'},"
        "'fadeintime':1, 'showtime':1, 'fadeouttime':2},"
        "{'view':{'type':'plain', 'fullframe':true, 'color':'0f0'}}]}";
    Playing once("{'type':'sequencer'," + steps, {1, 1});
    EXPECT_EQ(once.at(200ms).at(0, 0).a, 51);
    EXPECT_EQ(once.at(1500ms).at(0, 0), red);
    EXPECT_EQ(once.scene.next_change(), 2s);
    EXPECT_EQ(once.at(3600ms).at(0, 0).a, 51);
    EXPECT_EQ(once.at(1h).at(0, 0), green);
    EXPECT_EQ(once.scene.next_change(), std::nullopt);
    EXPECT_EQ(first_pixel("{'type':'sequencer', 'repeat':true," + steps, 6s), red);
}

TEST(Views, AGliderMovesOnInFourGenerationsRoundTheTorus) {
    Playing life("{'type':'life', 'generationinterval':1, 'minpopulation':0, "
                 "'cells':[[1,4],[2,3],[0,2],[1,2],[2,2]]}",
                 {5, 5});
    EXPECT_EQ(life.picture(0s), ".#... ..#.. ###.. ..... .....");
    EXPECT_EQ(life.frame.at(1, 4), (Pixel{200, 220, 255, 255}));
    EXPECT_EQ(life.picture(1s), "..... #.#.. .##.. .#... .....");
    EXPECT_EQ(life.frame.at(0, 3), (Pixel{128, 255, 0, 255}));
    EXPECT_EQ(life.picture(2s), "..... ..#.. #.#.. .##.. .....");
    EXPECT_EQ(life.picture(3s), "..... .#... ..##. .##.. .....");
    EXPECT_EQ(life.picture(4s), "..... ..#.. ...#. .###. .....");
    EXPECT_EQ(life.picture(20s), ".#... ..#.. ###.. ..... .....");
    Playing empty("{'type':'life', 'generationinterval':1}", {10, 10});
    EXPECT_THAT(empty.picture(10s), Not(HasSubstr("#")));
    EXPECT_THAT(empty.picture(11s), HasSubstr("#"));
}

TEST(Views, TheTorchsHeatRisesAndItsSparksClimb) {
    const std::string torch =
        "{'type':'torch', 'cycletime':1, 'flame_min':200, 'flame_max':200, 'color':'f00',"
        "'brightness_gradient':-1, 'brightness_mode':'linear',";
    Playing glow(torch + "'spark_probability':0, 'up_rad':128, 'side_rad':64}", {2, 3});
    // Entry 255 - e of the gradient has an alpha of about e. Above 200 come 100, and then 100 more
    // by an eighth of both neighbours.
    EXPECT_NEAR(glow.at(1s).at(0, 1).a, 100, 1);
    EXPECT_NEAR(glow.at(2s).at(0, 1).a, 125, 1);
    EXPECT_NEAR(glow.frame.at(0, 2).a, 50, 1);
    Playing sparks(
        torch +
            "'spark_probability':101, 'spark_min':200, 'spark_max':200, 'up_rad':0, 'side_rad':0}",
        {1, 3});
    EXPECT_NEAR(sparks.at(2s).at(0, 1).a, 120, 1);
    EXPECT_NEAR(sparks.frame.at(0, 2).a, 80, 1);
}

TEST(Views, EachEpxRecord) {
    // A whole 2x2 picture, a wait of 400 ms (0x0190), a changed pixel, and a fade of a second.
    Playing epx("{'PaletteHex':'000000FF000000FF00', 'FrameRate':10, 'LoopCount':2,"
                "'FramesHex':'49000401000000"
                "440190"
                "5000010302"
                "4603E8'}",
                {2, 2});
    EXPECT_EQ(epx.picture(0ms), "#. ..");
    EXPECT_EQ(epx.picture(499ms), "#. ..");
    EXPECT_EQ(epx.at(500ms).at(1, 0), green);
    EXPECT_EQ(epx.at(1100ms).at(0, 1), (Pixel{127, 0, 0, 255}));
    EXPECT_EQ(epx.picture(1600ms), "#. ..");
    EXPECT_EQ(epx.picture(3200ms), ".. ..");
    EXPECT_EQ(epx.scene.next_change(), std::nullopt);
    // Position 0x0180 takes two bytes, and lies in row 21 of 18 or row 12 of 32.
    EXPECT_EQ(Playing("{'type':'epx', 'epx':{'PaletteHex':'FF0000', 'FramesHex':'500001018000'}}",
                      {32, 32})
                  .at({})
                  .at(0, 19),
              red);
}

TEST(Views, EpxEndsUndimmedIfTheLastFrameWasInAFade) {
    // A fade of 200 ms (0x00C8), and then one red pixel.
    Playing epx("{'PaletteHex':'FF0000', 'LoopCount':1, 'FramesHex':'4600C849000100'}", {1, 1});
    epx.at(100ms);
    EXPECT_EQ(epx.at(1s).at(0, 0), red);
}

TEST(Animation, EasingValues) {
    // With g(z) = 1/(1 + e^-z) - 1/2: g(1.5) = 0.31757 and g(3) = 0.45257.
    EXPECT_NEAR(ease(Easing::in_out, 3, 0.25), 0.14915, 1e-5);
    EXPECT_NEAR(ease(Easing::in, 3, 0.5), 0.29829, 1e-5);
    EXPECT_NEAR(ease(Easing::out, 3, 0.5), 0.70171, 1e-5);
    const std::string plain = "{'type':'plain', 'fullframe':true, 'animate':";
    EXPECT_EQ(first_pixel(plain + "{'property':'alpha', 'from':0, 'to':200, 'time':4}}", 1s).a, 30);
    const auto back = plain + "{'property':'alpha', 'to':55, 'time':1, 'function':'linear', "
                              "'cycles':2, 'autoreverse':true, 'delay':1}}";
    EXPECT_EQ(first_pixel(back, 2250ms).a, 105);
    EXPECT_EQ(first_pixel(back, 1h).a, 255);
    EXPECT_EQ(first_pixel(plain + "[{'property':'alpha', 'to':100, 'time':1, 'makeanchor':true},"
                                  "{'property':'alpha', 'to':0, 'time':1, 'afteranchor':true}]}",
                          1500ms)
                  .a,
              50);
    EXPECT_EQ(
        first_pixel(plain + "{'property':'color.hue', 'to':240, 'time':2}, 'color':'f00'}", 1s),
        green);
}

TEST(Scenes, ThePictureDependsOnlyOnTheTimeAndTheSeed) {
    Playing often(busy_scene(16), {16, 16}, {.seed = 5});
    for (Duration time{}; time < 3s; time += 70ms)
        often.at(time);
    EXPECT_EQ(often.at(3s), Playing(busy_scene(16), {16, 16}, {.seed = 5}).at(3s));
    EXPECT_NE(often.frame, Playing(busy_scene(16), {16, 16}, {.seed = 6}).at(3s));
}

void expect_as_pixel_by_pixel(Playing& playing, const std::vector<Duration>& times) {
    for (const Duration time : times) {
        const Frame fast = playing.at(time);
        draw_pixel_by_pixel(playing.scene, playing.frame);
        for (std::size_t i = 0; i < fast.pixels().size(); ++i)
            if (fast.pixels()[i].a != 0 || playing.frame.pixels()[i].a != 0)
                ASSERT_EQ(fast.pixels()[i], playing.frame.pixels()[i])
                    << "pixel " << i << " at " << time.count();
    }
}

std::string random_view(std::mt19937& random, int depth) {
    const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
    const auto sometimes = [&](const std::string& keys) { return below(4) == 0 ? keys : ""; };
    const auto child = [&] { return random_view(random, depth + 1); };
    std::string text = "{";
    switch (below(depth < 2 ? 8 : 4)) {
    case 0:
        text += "'type':'plain', 'content_dx':4, 'content_dy':3,";
        break;
    case 1:
        text += "'type':'text', 'text':'Ag', 'hue_gradient':1, 'hue_mode':2,";
        break;
    case 2:
        text += "'type':'lightspot', 'content_dx':5, 'content_dy':4, 'brightness_gradient':-1, "
                "'brightness_mode':4,";
        break;
    case 3:
        text += "'type':'life', 'addrandom':60, 'generationinterval':0.3,";
        break;
    case 4:
        text += "'type':'scroller', 'step_x':0.3, 'step_y':-0.125, 'scrolledview':" + child() + ",";
        break;
    case 5:
        text += "'type':'sequencer', 'start':true, 'steps':[{'fadeintime':0.4, 'view':" + child() +
                "}],";
        break;
    default:
        for (text += "'type':'stack', 'layers':["; below(4) != 0;)
            text += child() + ",";
        text += "],";
    }
    text += fmt::format("'color':'{:08x}',", random());
    text += sometimes(fmt::format("'x':{}, 'y':{}, 'dx':{}, 'dy':{},", below(9) - 4, below(5) - 2,
                                  below(12), below(9)));
    text += sometimes(fmt::format("'framing':{},", below(256)));
    text += sometimes(fmt::format("'orientation':{}, 'content_x':{},", below(8), below(7) - 3));
    text +=
        sometimes(fmt::format("'alpha':{}, 'z_order':{}, 'bgcolor':'4123',", below(256), below(3)));
    text += sometimes(fmt::format("'zoom_x':{}, 'rotation':{}, 'subsampling':{},",
                                  (1 + below(8)) / 4.0, below(3) * 50, below(2)));
    text += sometimes(fmt::format("'mask':{}, 'invertalpha':{},", below(2), below(2)));
    const char* moving = std::array{"x", "alpha", "dx", "scroll_y", "color.g", "z_order"}[below(6)];
    return text +
           sometimes(fmt::format("'animate':{{'property':'{}', 'to':7, 'time':1}},", moving)) + "}";
}

TEST(Scenes, RowsAndCachesGiveWhatEachPixelAloneDoes) {
    Playing busy(busy_scene(16), {300, 4});
    expect_as_pixel_by_pixel(busy, {0s, 130ms, 2s});
    for (const auto& path : files_under(source_path("tests/pixels/cases/speed"), ".json")) {
        Playing timed(Source::read(path), {70, 64});
        expect_as_pixel_by_pixel(timed, {0s, 420ms, 1700ms});
    }
    // So large a view makes its cache of content wrap around.
    Playing turning(
        "{'type':'text', 'text':'Round and round and round and round and round and round',"
        "'dx':600, 'dy':300, 'zoom_x':0.5, 'zoom_y':4, 'rotation':-80}",
        {60, 300});
    expect_as_pixel_by_pixel(turning, {0s});
    for (unsigned seed = 0; seed < 200 && !HasFailure(); ++seed) {
        std::mt19937 random(seed);
        const auto text = random_view(random, 0);
        SCOPED_TRACE(text);
        Playing playing(text, {12, 8});
        expect_as_pixel_by_pixel(playing, {0s, 350ms, 700ms});
    }
}

TEST(Scenes, TheOlderDialectIsToldByItsWordsAndItsNumbers) {
    const auto sequence = [](const char* type, const char* time) {
        return fmt::format(
            "{{'type':'{}', 'start':true, 'steps':[{{'view':{{'type':'plain'}}, 'showtime':{}}}]}}",
            type, time);
    };
    const auto length = [](const std::string& json, const SceneOptions& options, const char* note) {
        Playing playing(json, {1, 1}, options);
        playing.at({});
        if (*note == '\0')
            EXPECT_EQ(playing.messages, "");
        else
            EXPECT_THAT(playing.messages, HasSubstr(note));
        return playing.scene.next_change();
    };
    EXPECT_EQ(length(sequence("animator", "300"), {}, "as milliseconds"), 300ms);
    EXPECT_EQ(length(sequence("animator", "0.6"), {}, "as seconds"), 600ms);
    EXPECT_EQ(length(sequence("sequencer", "300"), {}, "as seconds"), 300s);
    EXPECT_EQ(length(sequence("animator", "300"), {1s}, ""), 300s);
}

TEST(Scenes, AnUnknownKeyIsAWarningAndHowTheFileWasSavedIsNoMatter) {
    Playing playing(
        "\xef\xbb\xbf/* a */ {\r\n'Type':'PLAIN', // b\r\n  'colour':'f00', 'FullFrame':true,}",
        {1, 1});
    EXPECT_THAT(
        playing.messages,
        StartsWith(
            "scene.json:3:3: warning: unknown key 'colour' in this view; did you mean 'color'?"));
    EXPECT_EQ(playing.picture(), "#");
}

TEST(Scenes, MistakesAndExcessesAreRefused) {
    const auto nested = [](const std::string& keys, std::size_t depth) {
        return repeated("{'type':'scroller'," + keys + "'scrolledview':", depth) +
               "{'type':'text'}" + repeated("}", depth);
    };
    for (const auto& each : std::vector<std::pair<std::string, DiagnosticMatcher>>{
             {"{'type':'plain'\n'x':1}", at_line(2, 1, is_error(Diag::invalid_json))},
             {"[1]", is_error(Diag::invalid_property)},
             {"{'type':'blocks'}", is_error(Diag::unknown_view, "plain")},
             {"{'type':'plain', 'color':'rod'}",
              at_line(1, 26, is_error(Diag::invalid_property, "color"))},
             {"{'type':'image', 'file':'none.png'}", is_error(Diag::missing_resource, "none.png")},
             {"{'type':'plain', 'animate':{'property':'alfa', 'to':1, 'time':1}}",
              is_error(Diag::unknown_property, "'alpha'")},
             {"{'type':'scroller', 'interval':0}", is_error(Diag::invalid_property)},
             {"{'PaletteHex':'000000', 'FramesHex':'49000101'}",
              is_error(Diag::invalid_animation, "palette")},
             {"{'PaletteHex':'000000', 'FramesHex':'490002'}", is_error(Diag::invalid_animation)},
             {repeated("[", 100000), is_error(Diag::limit_exceeded, "100")},
             {nested("", 30), is_error(Diag::limit_exceeded, "24")},
             {"{'type':'stack', 'layers':[" + repeated("{'type':'plain'},", 4000) + "]}",
              is_error(Diag::limit_exceeded, "4000")}})
        EXPECT_THAT(diagnostics_of([&] {
                        picture_of(each.first, {2, 2});
                    }),
                    ElementsAre(each.second))
            << each.first.substr(0, 80);
    EXPECT_THAT(problem_of([] {
                    picture_of("{'type':'canvas', 'dx':60000, 'dy':60000}", {2, 2});
                }),
                IsProblem(Diag::limit_exceeded, "60000"));
    const auto shrunken = nested("'zoom_x':0.07, 'zoom_y':0.07, 'framing':0,", 12);
    EXPECT_THAT(problem_of([&] {
                    picture_of(shrunken, {2, 2});
                }),
                IsProblem(Diag::limit_exceeded, "samples"));
}

TEST(Scenes, OneThatCouldNeverCatchUpIsRefused) {
    Playing torch("{'type':'torch', 'dx':100, 'dy':100, 'cycletime':0.001}", {1, 1});
    EXPECT_THAT(problem_of([&] { torch.at(1h); }), IsProblem(Diag::limit_exceeded));
}

TEST(Scenes, ATickerTakesLayersOnDemandAndRestsWithout) {
    Playing ticker(
        "{'type':'scroller', 'autopurge':true, 'step_x':1, 'interval':1, 'scrolledview':"
        "{'type':'stack', 'label':'S', 'framing':'none', 'positioningmode':'appendRight'}}",
        {4, 1});
    ticker.at(1h);
    EXPECT_EQ(ticker.scene.next_change(), std::nullopt);
    ticker.scene.change(
        source_of("{'label':'S', 'layers':[{'type':'plain', 'dx':2, 'fullframe':true}]}"));
    EXPECT_EQ(ticker.picture(1h + 1s), "...#");
    EXPECT_EQ(ticker.picture(1h + 5s), "#...");
    EXPECT_EQ(ticker.picture(1h + 6s), "....");
    EXPECT_EQ(ticker.scene.next_change(), std::nullopt);
}

TEST(Scenes, EveryRealOnePlays) {
    REQUIRE_CORPUS();
    auto paths = files_under(corpus_path("views"), ".json");
    std::ranges::copy(files_under(corpus_path("epx"), ".json"), std::back_inserter(paths));
    ASSERT_GE(paths.size(), 21);
    for (const auto& path : paths) {
        SCOPED_TRACE(path);
        Playing playing(Source::read(path), {40, 16});
        // These two show what they are sent.
        if (path.ends_with("ticker.json"))
            playing.scene.change(
                source_of("{'label':'CONTENT', 'layers':[{'type':'text', 'text':'Hi'}]}"));
        bool is_lit = false;
        for (Duration time{}; time < 3s; time += 250ms)
            is_lit |= playing.picture(time).find('#') != std::string::npos;
        EXPECT_TRUE(is_lit);
        expect_as_pixel_by_pixel(playing, {3s});
    }
}

} // namespace scenes_test
} // namespace lp55::test
