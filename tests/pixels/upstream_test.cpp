// SPDX-License-Identifier: GPL-2.0-only
// Scenes against p44lrgraphics: the frames that it drew, and other scenes of the same kinds.
#include "base/strings.hpp"
#include "pixels/curve.hpp"
#include "pixels/scenes/font.hpp"
#include "tests/pixels/playing.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <bit>
#include <random>

namespace lp55::test::scenes_test {

using namespace std::chrono_literals;
using namespace testing;

std::string case_path(std::string_view name) {
    return source_path("tests/pixels/cases/" + std::string(name));
}

/// Returns the fields of each line but the heading.
std::vector<std::vector<std::string>> read_table(const std::string& path) {
    std::vector<std::vector<std::string>> rows;
    const std::string text = contents(path);
    for (const auto line : split(text, '\n'))
        if (const auto fields = split(line, '\t'); fields.size() > 1)
            rows.emplace_back(fields.begin(), fields.end());
    rows.erase(rows.begin());
    return rows;
}

/// Returns the largest difference in a channel. `row` is RRGGBB for each pixel.
int difference(std::span<const Pixel> ours, const std::string& row) {
    const auto theirs = split(row, ' ');
    EXPECT_EQ(theirs.size(), ours.size());
    int largest = 0;
    for (std::size_t x = 0; x < ours.size(); ++x) {
        const Pixel one = over_black(ours[x]);
        const Pixel other = parse_colour(theirs.at(x)).value_or(Pixel());
        largest = std::max({largest, std::abs(one.r - other.r), std::abs(one.g - other.g),
                            std::abs(one.b - other.b)});
    }
    return largest;
}

TEST(Upstream, EveryRecordedFrameIsMatched) {
    const auto manifest = read_table(case_path("scenes/manifest.tsv"));
    ASSERT_EQ(manifest.size(), 54);
    for (const auto& entry : manifest) {
        const std::string& name = entry[0];
        const Size size{std::stoi(entry[1]), std::stoi(entry[1].substr(entry[1].find('x') + 1))};
        Playing playing(Source::read(case_path("scenes/" + name + ".json")), size);
        EXPECT_EQ(playing.messages, "") << name;
        const auto rows = read_table(case_path("scenes/" + name + ".tsv"));
        const auto their_times = split(entry[2], ',');
        const auto our_times = split(entry[3], ',');
        ASSERT_EQ(rows.size(), their_times.size() * size.height) << name;
        for (std::size_t i = 0; i < our_times.size(); ++i) {
            const Frame& frame = playing.at(1ms * std::stoi(std::string(our_times[i])));
            int largest = 0;
            for (const auto& row : std::span(rows).subspan(i * size.height, size.height)) {
                ASSERT_EQ(row[0], their_times[i]);
                largest = std::max(largest, difference(frame.row(std::stoi(row[1])), row[2]));
            }
            // It averages with coarser tables.
            const int tolerance = entry[4].starts_with("part-pixel") ? 8 : 3;
            EXPECT_LE(largest, tolerance) << name << " at " << our_times[i] << " ms";
        }
    }
}

double total_power(const Frame& frame) {
    const Curve curve;
    double sum = 0;
    for (const Pixel pixel : frame.pixels())
        sum += curve(over_black(pixel).r) + curve(over_black(pixel).g) + curve(over_black(pixel).b);
    return sum;
}

// On a transparent background, a colour is dimmed by its alpha before the curve. So there, as in
// p44lrgraphics, the power is exact for channels that are full or off.
TEST(Upstream, MovingAViewByAFractionKeepsItsTotalPower) {
    for (unsigned seed = 0; seed < 200; ++seed) {
        std::mt19937 random(seed);
        const bool is_opaque = seed % 2 == 0;
        const std::uint32_t hue = std::array{0xffffff, 0xff0000, 0x00ffff, 0xff00ff}[random() % 4];
        std::string dots;
        for (int dot = 0; dot < 8; ++dot) {
            const std::uint32_t bits = random();
            dots += fmt::format("[{},{},'{:08x}'],", bits % 5, bits / 5 % 5,
                                is_opaque ? random() | 0xff400000
                                          : (random() & 0xff000000) | 0x40000000 | hue);
        }
        const auto power_at = [&](double x, double y) {
            return total_power(
                Playing(fmt::format("{{'type':'stack', 'content_x':2, 'content_y':2, "
                                    "'bgcolor':'{}', 'scroll_x':{}, 'scroll_y':{}, "
                                    "'layers':[{{'type':'canvas', 'dots':[{}]}}]}}",
                                    is_opaque ? "000" : "0000", x, y, dots),
                        {9, 9})
                    .at({}));
        };
        const double x = static_cast<double>(random() % 200) / 100 - 1;
        const double y = seed % 3 == 0 ? 0 : static_cast<double>(random() % 200) / 100 - 1;
        // One level of brightness is 1.6 % of the power. Rounding down costs up to 128 of 65535 in
        // each of the four pixels that a dot covers.
        const double before = power_at(0, 0);
        const double lit_channels = 8 * (is_opaque ? 3 : std::popcount(hue) / 8);
        EXPECT_THAT(power_at(x, y),
                    AllOf(Le(1.02 * before), Ge(0.98 * before - 4 * 128 * lit_channels)))
            << seed;
    }
}

TEST(Upstream, ATickerThatMovesByHalfPixelsDoesNotFlicker) {
    Playing ticker("{'type':'scroller', 'step_x':0.5, 'interval':0.02, 'scrolledview':"
                   "{'type':'text', 'text':'HT', 'framing':'repeatX'}}",
                   {14, 7});
    const double whole = total_power(ticker.at(0ms));
    EXPECT_NEAR(total_power(ticker.at(20ms)) / whole, 1, 0.01);
}

TEST(Upstream, EachCharacterHasItsWidth) {
    const std::map<std::size_t, std::u32string_view> not_five{
        {1, U"!'|"},  {2, U",.:;`’•"}, {3, U"\"()1I[]il{}ìíîï"},
        {4, U"<=>k"}, {6, U"/"},       {7, U"Mmw"},
        {8, U"–"},    {9, U"W"}};
    for (char32_t code = ' '; code < 0x2100; ++code) {
        std::size_t expected = 5;
        for (const auto& [width, characters] : not_five)
            expected = characters.find(code) != std::u32string_view::npos ? width : expected;
        EXPECT_EQ(glyph(code).size(), expected) << static_cast<int>(code);
    }
    EXPECT_EQ(Scene(Source::read(case_path("pictures/clock_width.json"))).own_size(),
              (Size{30, 7}));
    EXPECT_EQ(Scene(source_of("{'type':'text', 'text':'–’'}")).own_size(), (Size{14, 7}));
}

TEST(Upstream, NumbersMayBeInQuotes) {
    Playing quoted("{'type':'plain', 'x':'1', 'dx':' 2.0', 'content_dx':'+1', 'content_dy':'1', "
                   "'framing':'18',"
                   "'visible':'true', 'invertalpha':'0', 'color':'red', 'animate':{'property':'x', "
                   "'to':'0', 'time':'0.5'}}",
                   {5, 1});
    EXPECT_EQ(quoted.picture(), ".#.#.");
    EXPECT_EQ(quoted.picture(500ms), "#.#.#");
    for (const char* wrong : {"''", "'1px'", "'nan'", "'1e99'"})
        EXPECT_THAT(
            diagnostics_of([&] { first_pixel(fmt::format("{{'type':'plain', 'x':{}}}", wrong)); }),
            ElementsAre(is_error(Diag::invalid_property, "a number")))
            << wrong;
}

TEST(Upstream, AutoadjustFillsEveryKindOfParent) {
    for (const auto& parent : std::map<std::string, std::string>{
             {"'stack', 'layers':[", "]"},
             {"'scroller', 'scrolledview':", ""},
             {"'sequencer', 'start':true, 'steps':[{'view':", "}]"}}) {
        const auto with = [&parent](const char* mode) {
            return picture_of(
                fmt::format(
                    "{{'dx':3, 'dy':2, 'type':{}{{'type':'plain', 'dx':1, 'dy':1, 'content_x':1, "
                    "'content_dx':1, 'content_dy':1, 'autoadjust':'{}'}}{}}}",
                    parent.first, mode, parent.second),
                {4, 2});
        };
        SCOPED_TRACE(parent.first);
        EXPECT_EQ(with("fillXY"), "###. ###.");
        EXPECT_EQ(with("fillX"), ".... ###.");
        EXPECT_EQ(with("fillXY|noAdjust"), ".... .#..");
    }
}

TEST(Upstream, SizeToContentMovesTheFrameInAnyOrientationButNotWithAnAnimation) {
    const std::string bar = "{'type':'plain', 'sizetocontent':true, 'x':2, 'content_x':1, "
                            "'content_dx':2, 'content_dy':1,";
    EXPECT_EQ(picture_of(bar + "'bgcolor':'00f'}", {6, 1}), "...##.");
    EXPECT_EQ(picture_of(bar + "'orientation':'flipX'}", {6, 1}), ".##...");
    EXPECT_EQ(picture_of(bar + "'orientation':'swapXY'}", {3, 3}), "..# ..# ...");
    EXPECT_EQ(
        Playing(bar + "'animate':{'property':'content_x', 'to':1, 'time':1}}", {6, 1}).picture(1s),
        "....#.");
}

TEST(Upstream, RowsGrowDownwardsAndNestAndIgnoreTheirLayersOwnPlaces) {
    const std::string dot = "{'type':'plain', 'dx':1, 'dy':1, 'fullframe':true, 'layer_spacing':1,";
    const std::string stack = "{'type':'stack', 'sizetocontent':true,";
    EXPECT_EQ(picture_of(stack + "'y':5, 'positioningmode':'appendBottom', 'layers':[" + dot +
                             "'y':9}," + dot + "'x':1}]}",
                         {2, 5}),
              ".. #. .. .# ..");
    const std::string leftwards =
        stack + "'positioningmode':'appendLeft', 'layers':[" + dot + "}," + dot + "}]}";
    EXPECT_EQ(picture_of(stack + "'positioningmode':'appendRight', 'layers':[" + leftwards + "," +
                             leftwards + "]}",
                         {7, 1}),
              "#.##.#.");
}

TEST(Upstream, PopRemovesTheTopLayerAfterTheNewOnesAreAdded) {
    EXPECT_EQ(first_pixel("{'type':'stack', 'pop':true, 'layers':[{'type':'plain', "
                          "'fullframe':true, 'z_order':1},"
                          "{'type':'plain', 'fullframe':true, 'color':'0f0'}]}"),
              green);
}

TEST(Upstream, AnImageTakesItsFilesSizeUntilItIsChanged) {
    Playing image("{'type':'image', 'dx':3, 'dy':1, 'fullframe':true, 'file':'+/two_frames.gif', "
                  "'content_dx':3}",
                  {3, 1}, {.image_directories = {case_path("pictures")}});
    EXPECT_EQ(image.picture(), "##.");
    EXPECT_EQ(image.frame.at(0, 0), red);
    EXPECT_EQ(image.scene.next_change(), 100ms);
    image.scene.change(source_of("{'content_dx':3}"));
    EXPECT_THAT(image.at(150ms).row(0), Each(green));
}

} // namespace lp55::test::scenes_test
