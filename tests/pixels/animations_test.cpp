// SPDX-License-Identifier: GPL-2.0-only
// Animated pictures, orientation and scaling. The files are built here from their specifications.
#include "pixels/images/decoders.hpp"
#include "pixels/resize.hpp"
#include "pixels/scenes/scene.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/files.hpp"
#include "tests/support/problems.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace lp55::test::animations_test {

using namespace std::chrono_literals;
using namespace testing;
using namespace pixels;

std::string binary(std::string_view hex) {
    const Bytes bytes = bytes_of(hex);
    return {bytes.begin(), bytes.end()};
}

std::string sample(const std::string& name) {
    return contents(source_path("tests/pixels/cases/pictures/" + name));
}

/// The rows from the top down, with a letter for each pixel's strongest channel.
std::string letters(const Frame& frame) {
    std::string text;
    for (int y = frame.size().height - 1; y >= 0; --y) {
        for (const Pixel pixel : frame.row(y))
            text += pixel.a == 0    ? '.'
                    : pixel.r > 127 ? 'r'
                    : pixel.g > 127 ? 'g'
                    : pixel.b > 127 ? 'b'
                                    : 'k';
        text += y > 0 ? " " : "";
    }
    return text;
}

std::vector<std::string> letters(const Clip& clip) {
    std::vector<std::string> frames;
    for (const Frame& frame : clip.frames())
        frames.push_back(letters(frame));
    return frames;
}

/// Its colours are red, green, blue and a transparent one.
std::string gif_file(Size size, const std::string& blocks) {
    return "GIF89a" +
           binary(fmt::format("{:02x}00 {:02x}00 810000 ff0000 00ff00 0000ff 000000", size.width,
                              size.height)) +
           blocks + ";";
}

struct GifFrame {
    std::string indexes;
    Size size;
    Point corner = {};
    int disposal = 1;
    int centiseconds = 10;
    bool is_interlaced = false;

    /// With a root of 7 bits, each LZW code is one byte.
    std::string bytes() const {
        std::string codes;
        for (const char index : indexes)
            codes += static_cast<char>(std::string_view("rgb.").find(index));
        return binary(fmt::format("21f904 {:02x} {:02x}00 03 00  2c {:02x}00 {:02x}00 {:02x}00 "
                                  "{:02x}00 {:02x} 07 {:02x} 80",
                                  disposal << 2 | 1, centiseconds, corner.x, corner.y, size.width,
                                  size.height, is_interlaced ? 0x40 : 0, codes.size() + 2)) +
               codes + binary("8100");
    }
};

TEST(Gif, FramesAreDrawnOnEachOtherAndDisposedOf) {
    const auto file = gif_file({3, 2}, GifFrame{"rrrrr.", {3, 2}}.bytes() +
                                           GifFrame{"g.", {2, 1}, {1, 0}, 3}.bytes() +
                                           GifFrame{"b", {1, 1}, {0, 1}, 2}.bytes() +
                                           GifFrame{"gggg", {2, 2}, {2, 1}}.bytes());
    EXPECT_THAT(letters(decode_image(file).clip),
                ElementsAre("rrr rr.", "rgr rr.", "rrr br.", "rrr .rg"));
}

TEST(Gif, InterlacedRowsAreSorted) {
    // The rows come in the order 0, 4, 2, 1, 3.
    const GifFrame frame{.indexes = "rgbr.", .size = {1, 5}, .is_interlaced = true};
    EXPECT_THAT(letters(decode_image(gif_file({1, 5}, frame.bytes())).clip),
                ElementsAre("r r b . g"));
}

TEST(Gif, EachFrameHasItsOwnDelayAndTheFileItsLoops) {
    const std::string frames = GifFrame{"r", {1, 1}, {}, 1, 3}.bytes() +
                               GifFrame{"g", {1, 1}, {}, 1, 0}.bytes() +
                               GifFrame{"b", {1, 1}, {}, 1, 200}.bytes();
    const auto repeating = [&](const std::string& count) {
        return decode_image(gif_file({1, 1}, binary("21ff0b") + "NETSCAPE2.0" +
                                                 binary("0301" + count + "00") + frames))
            .clip;
    };
    const Clip once = decode_image(gif_file({1, 1}, frames)).clip;
    EXPECT_EQ(once.next_change(0ms), 30ms);
    EXPECT_EQ(once.next_change(30ms), 130ms);
    EXPECT_EQ(once.next_change(2130ms), std::nullopt);
    EXPECT_EQ(letters(once.frame_at(1h)), "b");
    EXPECT_EQ(repeating("0200").length(), 3 * 2130ms);
    EXPECT_EQ(letters(repeating("0000").frame_at(1000 * 2130ms + 30ms)), "g");
    EXPECT_EQ(repeating("0000").next_change(2130ms), 2160ms);
    EXPECT_THAT(problem_of([] {
                    decode_image(gif_file({1, 1}, ""));
                }),
                IsProblem(Diag::invalid_image, "no picture"));
}

std::string chunk(const std::string& type, const std::string& data) {
    std::uint32_t crc = ~0U;
    for (const unsigned char byte : type + data) {
        crc ^= byte;
        for (int bit = 0; bit < 8; ++bit)
            crc = crc >> 1 ^ (crc % 2 * 0xedb88320);
    }
    return binary(fmt::format("{:08x}", data.size())) + type + data +
           binary(fmt::format("{:08x}", ~crc));
}

/// One row of palette indexes, in a stored zlib block.
std::string row_data(const std::string& indexes) {
    const std::string row = binary("00" + indexes);
    unsigned low = 1;
    unsigned high = 0;
    for (const char byte : row)
        high += low += byte;
    return binary(fmt::format("7801 01 {:02x}00 {:02x}ff", row.size(), 255 - row.size())) + row +
           binary(fmt::format("{:04x}{:04x}", high, low));
}

/// It is 2x1. Its colours are red, half-transparent green, and blue, which the default image has.
std::string apng_file(int frames, const std::string& chunks) {
    return std::string(png_signature) + chunk("IHDR", binary("00000002 00000001 0803000000")) +
           chunk("acTL", binary(fmt::format("{:08x} 00000002", frames))) +
           chunk("PLTE", binary("ff0000 00ff00 0000ff")) + chunk("tRNS", binary("ff80")) +
           chunk("IDAT", row_data("0202")) + chunks + chunk("IEND", "");
}

/// It lasts a quarter of a second.
std::string apng_frame(int number, int x, const std::string& indexes, int disposal, int blend) {
    return chunk("fcTL", binary(fmt::format(
                             "{:08x} {:08x} 00000001 {:08x} 00000000 0001 0004 {:02x} {:02x}",
                             2 * number, indexes.size() / 2, x, disposal, blend))) +
           chunk("fdAT", binary(fmt::format("{:08x}", 2 * number + 1)) + row_data(indexes));
}

TEST(Apng, FramesBlendOrReplaceAndTheDefaultImageNeedNotBeOne) {
    const Clip clip =
        decode_image(apng_file(3, apng_frame(0, 0, "0000", 0, 0) + apng_frame(1, 1, "01", 2, 1) +
                                      apng_frame(2, 0, "01", 0, 0)))
            .clip;
    constexpr Pixel red{255, 0, 0, 255};
    EXPECT_THAT(clip.frame_at(0ms).row(0), ElementsAre(red, red));
    EXPECT_THAT(clip.frame_at(250ms).row(0), ElementsAre(red, Pixel{127, 128, 0, 255}));
    EXPECT_THAT(clip.frame_at(500ms).row(0), ElementsAre(Pixel{0, 255, 0, 128}, red));
    EXPECT_EQ(clip.length(), 1500ms);
}

TEST(Apng, AMissingOrMisplacedFrameIsAnError) {
    EXPECT_THAT(problem_of([] { decode_image(apng_file(2, apng_frame(0, 0, "00", 0, 0))); }),
                IsProblem(Diag::invalid_image, "2 frames"));
    EXPECT_THAT(problem_of([] { decode_image(apng_file(1, apng_frame(0, 2, "00", 0, 0))); }),
                IsProblem(Diag::invalid_image, "outside"));
}

TEST(Jpeg, EveryOrientationIsTurnedUpright) {
    // Exif says on which sides of the picture the first stored row and column belong.
    const Frame stored =
        decode_image(gif_file({3, 2}, GifFrame{"rg.b..", {3, 2}}.bytes())).clip.frame_at({});
    const std::array expected{"rg. b..",  ".gr ..b",  "..b .gr",  "b.. rg.",
                              "rb g. ..", "br .g ..", ".. .g br", ".. g. rb"};
    for (unsigned orientation = 1; orientation <= 8; ++orientation)
        EXPECT_EQ(letters(upright(stored, orientation)), expected[orientation - 1]) << orientation;
    EXPECT_EQ(letters(decode_image(sample("upside_down_exif.jpg")).clip.frame_at({})).substr(0, 16),
              std::string(16, 'b'));
}

TEST(Jpeg, TheOrientationIsFoundInEitherByteOrderAndAfterOtherSegments) {
    const auto file = [](const std::string& tiff) {
        return binary(fmt::format("ffd8 ffe1 0004 0000 ff ffe1 {:04x} 457869660000",
                                  8 + binary(tiff).size()) +
                      tiff);
    };
    EXPECT_EQ(exif_orientation(file(
                  "49492a00 08000000 0200 0001030001000000 10000000 1201030001000000 06000000")),
              6);
    EXPECT_EQ(exif_orientation(file("4d4d002a 00000008 0001 0112000300000001 00080000")), 8);
    EXPECT_EQ(exif_orientation(file("4d4d002a 00000008 0001 0112000300000001 00090000")), 1);
    EXPECT_EQ(exif_orientation(file("4d4d002a ffffffff")), 1);
}

TEST(Images, AnUnsupportedFormatIsNamed) {
    for (const auto& each :
         std::map<std::string, std::string>{{"BMP", sample("red.bmp")},
                                            {"WebP", "RIFF1234WEBPVP8 "},
                                            {"TIFF", binary("49492a0008")},
                                            {"HEIF", binary("00000018") + "ftypheic"},
                                            {"SVG", "<?xml version='1.0'?>\n<svg>"},
                                            {"Netpbm", "P6\n1 1\n255\nabc"}})
        EXPECT_THAT(problem_of([&] { decode_image(each.second); }),
                    IsProblem(Diag::invalid_image, each.first));
}

TEST(Fit, AveragesPowerByAreaAndKeepsTheAspectRatio) {
    Frame picture({3, 1}, {0, 0, 0, 255});
    picture.at(1, 0) = {255, 0, 0, 255};
    Frame frame({2, 3});
    fit(picture, frame);
    // Each pixel has a third of the power: 255 ln(1 + (e^4 - 1) / 3) / 4 = 187.
    EXPECT_THAT(frame.row(1), Each(Pixel{187, 0, 0, 255}));
    EXPECT_EQ(letters(frame), ".. rr ..");
    frame = Frame({8, 2});
    fit(picture, frame);
    EXPECT_EQ(letters(frame), ".kkrrkk. .kkrrkk.");
}

TEST(EpxHex, PlaysBareOrInsideAProgram) {
    const std::string hex = sample("two_frames_epx.hex");
    for (const auto& text :
         {hex, "\xef\xbb\xbf" + hex.substr(0, 20) + "\r\n" + hex.substr(20) + "\r\n",
          "basic.showString(\"Hi\")\nlet a = hex`" + hex + "`;\n"}) {
        Scene scene(Source("a", text));
        ASSERT_EQ(scene.own_size(), (Size{2, 2}));
        Frame frame({2, 2});
        scene.render(99ms, frame);
        EXPECT_EQ(letters(frame), "rr rr");
        scene.render(150ms, frame);
        EXPECT_EQ(letters(frame), "gg gg");
    }
    for (const auto& each :
         std::map<std::string, std::string>{{"calls for 30 bytes", hex.substr(0, 50)},
                                            {"but it has 3", "9d8040"},
                                            {"odd", hex.substr(1)},
                                            {"hex digit", "hex`0g`"},
                                            {"closing", "hex`00"},
                                            {"more than one", "hex`00` hex`00`"}})
        EXPECT_THAT(diagnostics_of([&] { Scene(Source("a", each.second)).own_size(); }),
                    ElementsAre(is_error(Diag::invalid_animation, each.first)));
}

} // namespace lp55::test::animations_test
