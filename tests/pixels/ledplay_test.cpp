// SPDX-License-Identifier: GPL-2.0-only
// The whole command, on fakes and in virtual time.
#include "base/file.hpp"
#include "base/process.hpp"
#include "fakes/chips/is31fl3731.hpp"
#include "pixels/images/image_file.hpp"
#include "pixels/shows.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/station.hpp"
#include "tools/ledplay/command.hpp"

#include <gmock/gmock.h>

#include <fcntl.h>
#include <unistd.h>

#include <filesystem>

namespace lp55::test {
namespace ledplay_test {

using namespace std::chrono_literals;
using namespace testing;
using namespace pixels;

class Ledplay : public Test {
protected:
    Ledplay() { station.bus().attach(I2cAddress{0x74}, matrix); }

    Outcome ledplay(const std::vector<std::string>& words, const std::string& input = "") {
        const UniqueFd saved(dup(STDIN_FILENO));
        dup2(open_file(directory.add("input", input), O_RDONLY).get(), STDIN_FILENO);
        auto outcome = capture([&] { return run_ledplay(words, station.host()); });
        dup2(saved.get(), STDIN_FILENO);
        return outcome;
    }

    /// Returns what a PNG of bare pixels gets, and keeps the messages.
    Frame drawn(std::vector<std::string> words) {
        words.insert(words.end(), {"--scale", "1", "-o", directory.path("out.png")});
        const auto outcome = ledplay(words);
        EXPECT_EQ(outcome.status, 0) << outcome.errors;
        messages = diagnostics_of(outcome);
        return read_image(directory.path("out.png")).clip.frame_at({});
    }

    static std::string sample(const std::string& name) {
        return source_path("tests/pixels/cases/pictures/" + name);
    }

    Diagnostics messages;
    Station station{Route::usb};
    fakes::Is31fl3731 matrix;
    ScratchDirectory directory;
};

TEST_F(Ledplay, AColourStaysButNotAfterItsTime) {
    ASSERT_EQ(ledplay({"--ledchain", "WS2812:usb:2", "--colour", "f00"}).errors, "");
    EXPECT_THAT(station.bridge().strip().wire(), ElementsAre(0, 255, 0, 0, 255, 0));
    const Duration before = station.clock().now();
    ASSERT_EQ(ledplay({"--ledchain", "WS2812:usb:2", "--colour", "f00", "--for", "1h"}).status, 0);
    EXPECT_NEAR((station.clock().now() - before) / 1s, 3600, 1);
    EXPECT_THAT(station.bridge().strip().wire(), Each(0));
}

TEST_F(Ledplay, RawFramesComeTopRowFirstAndAFileKeepsThem) {
    const std::string frames = std::string(6, '\0') + std::string("\xff\0\0\0\0\xff", 6);
    ASSERT_EQ(ledplay({"--ledchain", "WS2812.RGB:usb:2:0:1:0:2", "--raw"}, frames).errors, "");
    EXPECT_THAT(station.bridge().strip().wire(), ElementsAre(0, 0, 255, 255, 0, 0));
    const auto png = directory.path("out.png");
    ASSERT_EQ(ledplay({"--size", "1x2", "--raw", "-o", png, "--scale", "1"}, frames).errors, "");
    ASSERT_EQ(ledplay({"--ledchain", "WS2812.BGR:usb:2:0:1:0:2", png}).errors, "");
    EXPECT_THAT(station.bridge().strip().wire(), ElementsAre(255, 0, 0, 0, 0, 255));
    EXPECT_THAT(ledplay({"--size", "1x2", "--raw"}, frames + "x"),
                reports(is_error(Diag::incomplete_frame, "1 byte")));
}

TEST_F(Ledplay, TheWiringTestFollowsTheChain) {
    const auto file = directory.add("chain", "");
    ASSERT_EQ(ledplay({"--ledchain", "WS2813:" + file + ":4:0:2:0:2:XA", "--wiring-test"}).errors,
              "");
    const auto bytes = contents(file);
    ASSERT_EQ(bytes.size(), 5 * 18);
    for (std::size_t step = 0; step < 4; ++step)
        EXPECT_EQ(bytes.find('\xff', 18 * step), 18 * step + 6 + 3 * step + step % 3);
}

TEST_F(Ledplay, AChainsDeviceCostsNoFile) {
    const auto precious = directory.add("scene.json", "{}");
    EXPECT_EQ(ledplay({"--ledchain", "WS2813:" + precious + ":1", "--colour", "f00"}).status, 2);
    EXPECT_EQ(contents(precious), "{}");
    const auto chain = [&](const char* name) { return "WS2813:" + directory.path(name) + ":1"; };
    EXPECT_EQ(
        ledplay({"--ledchain", chain("a"), "--ledchain", chain("./a"), "--colour", "f00"}).status,
        2);
    EXPECT_THAT(ledplay({"--ledchain", chain("ubs"), "--colour", "f00"}),
                reports(is_note(Diag::information, "ubs")));
}

TEST_F(Ledplay, UnpluggingIsAClearError) {
    station.bridge().corrupt_exchange(6, fakes::BridgeFault::unplugged);
    const auto outcome = ledplay({"--ledchain", "WS2812:usb:9", "--wiring-test"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::no_device, "unplugged")));
}

TEST_F(Ledplay, AnLp55xxIsASmallStrip) {
    ASSERT_EQ(ledplay({"--device", "usb:0x32", "--board", "sparkfun", "--colour", "00f"}).errors,
              "");
    EXPECT_EQ(station.watch(1ms).lit(), mask_of({2, 4, 6}));
}

TEST_F(Ledplay, TheMatrixGoesOnAlone) {
    std::string frames(3 * 144 * 3, '\0');
    for (std::size_t frame = 0; frame < 3; ++frame)
        frames[3 * (144 * frame + frame)] = '\xff';
    ASSERT_EQ(ledplay({"--matrix", "adafruit_16x9", "--device", "usb:0x74", "--raw", "--fps", "10",
                       "--auto-play"},
                      frames)
                  .errors,
              "");
    std::vector<long> lit;
    station.clock().sleep(50ms);
    for (int look = 0; look < 5; ++look, station.clock().sleep(99ms)) {
        const auto picture = matrix.picture();
        lit.push_back(std::ranges::find(picture, 255) - picture.begin());
    }
    EXPECT_THAT(lit, ElementsAre(0, 1, 2, 0, 1));
}

TEST_F(Ledplay, OneSceneReachesTheStripAndTheMatrixAndObeysItsInput) {
    const auto scene = directory.add("scene.json", R"({"type": "stack", "layers": [
        {"type": "plain", "label": "DOT", "dx": 1, "dy": 1, "fullframe": true, "color": "f00",
         "animate": {"property": "x", "to": 2, "time": 1}}]})");
    const auto outcome = ledplay({scene, "--ledchain", "WS2812:usb:3"},
                                 "{\"label\": \"NONE\"}\n{\"label\": \"DOT\", \"color\": \"00f\"}");
    EXPECT_THAT(outcome, reports(at_line(1, 11, is_error(Diag::undefined_name, "'NONE'"))));
    EXPECT_THAT(station.bridge().strip().wire(), ElementsAre(0, 0, 0, 0, 0, 0, 0, 0, 255));
    ASSERT_EQ(ledplay({scene, "--matrix", "adafruit_16x9", "--device", "usb:0x74"}).errors, "");
    EXPECT_EQ(matrix.picture()[16 * 8 + 2], 255);
    EXPECT_EQ(std::ranges::count(matrix.picture(), 0), 143);
}

TEST_F(Ledplay, AnyTextScrollsInFromTheRightAndAnImageIsFoundOneDirectoryUp) {
    // The quote's two strokes have come in by three steps.
    ASSERT_EQ(ledplay({"--text", "\"}\\", "--size", "4x7", "--for", "160ms", "--scale", "1", "-o",
                       directory.path("text.png")})
                  .errors,
              "");
    std::filesystem::create_directory(directory.path("scenes"));
    const auto scene =
        directory.add("scenes/image.json", R"({"type": "image", "file": "text.png"})");
    const Frame picture = drawn({scene});
    std::string top;
    for (const Pixel pixel : picture.row(6))
        top += pixel.r == 255 ? '#' : '.';
    EXPECT_EQ(top, ".#.#");
}

TEST_F(Ledplay, AnimatedFilesPlayWithTheirOwnTiming) {
    for (const char* name : {"two_frames.gif", "two_frames_apng.png", "two_frames_epx.hex"}) {
        EXPECT_THAT(drawn({sample(name), "--for", "90ms"}).pixels(),
                    ElementsAreArray(std::vector(4, Pixel{255, 0, 0, 255})))
            << name;
        EXPECT_THAT(drawn({sample(name), "--for", "150ms"}).pixels(), Each(Pixel{0, 255, 0, 255}))
            << name;
        EXPECT_THAT(drawn({sample(name), "--for", "250ms", "--size", "1x1", "--fit"}).pixels(),
                    ElementsAre(Pixel{255, 0, 0, 255}))
            << name;
        EXPECT_THAT(messages, IsEmpty());
        drawn({sample(name), "--size", "1x2"});
        EXPECT_THAT(messages, ElementsAre(is_warning(Diag::out_of_range, "2x2", "--fit")));
    }
}

TEST_F(Ledplay, ALargePictureWarnsOrIsScaled) {
    const auto is_black = Each(Pixel{0, 0, 0, 255});
    EXPECT_THAT(drawn({sample("larger_than_leds.png"), "--size", "2x2"}).pixels(), is_black);
    EXPECT_THAT(messages, ElementsAre(is_warning(Diag::out_of_range, "--fit")));
    EXPECT_THAT(drawn({sample("larger_than_leds.png"), "--size", "2x2", "--fit"}).pixels(),
                Not(is_black));
    EXPECT_THAT(messages, IsEmpty());
    // An LP55xx's size is known only once it is open.
    ASSERT_EQ(ledplay({"--device", "usb:0x32", "--board", "sparkfun", "--fit",
                       sample("upside_down_exif.jpg")})
                  .errors,
              "");
    EXPECT_NE(station.watch(1ms).lit(), mask_of({}));
}

TEST_F(Ledplay, AnUnsupportedImageIsNamed) {
    const auto outcome = ledplay({sample("red.bmp"), "--size", "2x2"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome, reports(is_error(Diag::invalid_image, "BMP")));
}

TEST_F(Ledplay, TextInAPngStandsStill) {
    constexpr Pixel orange{255, 128, 0, 255};
    const Frame text = drawn({"--text", "LL", "--colour", "orange"});
    EXPECT_EQ(text.size(), (Size{11, 7}));
    EXPECT_EQ(std::ranges::count(text.pixels(), orange), 22);
    EXPECT_EQ(std::ranges::count(
                  drawn({"--text", "LL", "--colour", "orange", "--size", "6x9"}).row(1), orange),
              5);
    EXPECT_THAT(messages, ElementsAre(is_warning(Diag::out_of_range, "11 pixels")));
}

TEST(Player, ASlowOutputLosesFramesRatherThanFallsBehind) {
    struct Slow final : Output {
        Size size() const override { return {100, 1}; }
        void show(const Frame& frame, Duration) override {
            lit.push_back(std::ranges::find(frame.pixels(), 255, &Pixel::a) -
                          frame.pixels().begin());
            clock->sleep(25ms);
        }
        void darken() override { is_dark = true; }
        Clock* clock = nullptr;
        std::vector<long> lit;
        bool is_dark = false;
    } slow;
    const Station station(Route::i2c);
    slow.clock = &station.clock();
    std::vector<Point> points(100);
    for (int x = 0; x < 100; ++x)
        points[x] = {x, 0};
    play(*wiring_show(points, 10ms), slow.size(), {&slow}, station.clock(),
         {10ms, 110ms, {}, [&](std::optional<Duration> time, int) {
              station.clock().sleep(time.value());
              return false;
          }});
    EXPECT_THAT(slow.lit, ElementsAre(0, 2, 5, 7, 10));
    EXPECT_TRUE(slow.is_dark);
}

} // namespace ledplay_test
} // namespace lp55::test
