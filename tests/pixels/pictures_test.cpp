// SPDX-License-Identifier: GPL-2.0-only
#include "base/file.hpp"
#include "pixels/images/image_file.hpp"
#include "pixels/outputs/lp55_output.hpp"
#include "pixels/outputs/outputs.hpp"
#include "tests/support/light.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/station.hpp"

#include <fcntl.h>
#include <gif_lib.h>
#include <gmock/gmock.h>
#include <png.h>
#include <pty.h>
#include <unistd.h>

#include <jpeglib.h>

#include <random>

namespace lp55::pixels {
namespace pictures_test {

using namespace std::chrono_literals;
using namespace test;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

constexpr Pixel black{0, 0, 0, 255};
constexpr Pixel red{255, 0, 0, 255};
constexpr Pixel blue{0, 0, 255, 255};
constexpr Pixel white{255, 255, 255, 255};

Frame first_frame(const std::string& path) {
    return read_image(path).clip.frame_at({});
}

Frame red_over_blue() {
    Frame frame({1, 2}, blue);
    frame.at(0, 1) = red;
    return frame;
}

Frame gradient(int side) {
    Frame frame({side, side});
    for (int y = 0; y < side; ++y)
        for (int x = 0; x < side; ++x)
            frame.at(x, y) = {static_cast<std::uint8_t>(x * 255 / (side - 1)),
                              static_cast<std::uint8_t>(y * 255 / (side - 1)), 77, 255};
    return frame;
}

/// Grey, with its top half white.
std::string jpeg_file(Size size = {16, 16}) {
    jpeg_compress_struct jpeg{};
    jpeg_error_mgr errors{};
    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_compress(&jpeg);
    unsigned char* bytes = nullptr;
    unsigned long length = 0;
    jpeg_mem_dest(&jpeg, &bytes, &length);
    jpeg.image_width = size.width;
    jpeg.image_height = size.height;
    jpeg.input_components = 1;
    jpeg.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    for (int y = 0; y < size.height; ++y) {
        std::vector<JSAMPLE> row(size.width, y < size.height / 2 ? 255 : 128);
        JSAMPROW samples = row.data();
        jpeg_write_scanlines(&jpeg, &samples, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    std::string file(bytes, bytes + length);
    std::free(bytes);
    return file;
}

struct Animation {
    std::vector<int> delays;
    std::vector<Frame> frames;
};

struct PictureFiles : testing::Test {
    std::string png(png_uint_32 format, Size size, const void* values,
                    const std::vector<std::uint8_t>& palette = {}) const {
        png_image image{};
        image.version = PNG_IMAGE_VERSION;
        image.width = size.width;
        image.height = size.height;
        image.format = format;
        image.colormap_entries = palette.size() / 4;
        auto path = directory.path("in.png");
        EXPECT_TRUE(png_image_write_to_file(&image, path.c_str(), 0, values, 0, palette.data()));
        return path;
    }

    std::string still(const std::string& name, const Frame& frame, int scale) const {
        const auto output = file_output(directory.path(name), frame.size(), scale);
        output->show(frame, 0s);
        output->finish(1s);
        return directory.path(name);
    }

    static Animation read_gif(const std::string& path) {
        Animation result;
        GifFileType* gif = DGifOpenFileName(path.c_str(), nullptr);
        EXPECT_EQ(DGifSlurp(gif), GIF_OK);
        for (int i = 0; i < gif->ImageCount; ++i) {
            GraphicsControlBlock control{};
            DGifSavedExtensionToGCB(gif, i, &control);
            result.delays.push_back(control.DelayTime);
            Frame& frame = result.frames.emplace_back(Size{gif->SWidth, gif->SHeight});
            const GifByteType* index = gif->SavedImages[i].RasterBits;
            for (int y = gif->SHeight - 1; y >= 0; --y)
                for (Pixel& pixel : frame.row(y)) {
                    const auto colour = gif->SavedImages[i].ImageDesc.ColorMap->Colors[*index++];
                    pixel = {colour.Red, colour.Green, colour.Blue, 255};
                }
        }
        DGifCloseFile(gif, nullptr);
        return result;
    }

    ScratchDirectory directory;
    std::string gif_path = directory.path("a.gif");
};

TEST_F(PictureFiles, ReadsEachKindOfPngWithItsBottomRowFirst) {
    const std::uint8_t bytes[] = {255, 0, 0, 0, 0, 255};
    EXPECT_EQ(first_frame(png(PNG_FORMAT_RGB, {1, 2}, bytes)), red_over_blue());
    const std::uint8_t faint[] = {90, 40};
    EXPECT_EQ(first_frame(png(PNG_FORMAT_GA, {1, 1}, faint)).at(0, 0), (Pixel{90, 90, 90, 40}));
    EXPECT_EQ(first_frame(png(PNG_FORMAT_RGBA_COLORMAP, {1, 1}, bytes + 1, {1, 2, 3, 4})).at(0, 0),
              (Pixel{1, 2, 3, 4}));
    const std::uint16_t linear = 0x4040;
    EXPECT_EQ(first_frame(png(PNG_FORMAT_LINEAR_Y, {1, 1}, &linear)).at(0, 0),
              (Pixel{64, 64, 64, 255}));
}

TEST_F(PictureFiles, KnowsAJpegByItsContent) {
    EXPECT_TRUE(is_image(jpeg_file()));
    EXPECT_FALSE(is_image("{}"));
    const Frame frame = first_frame(directory.add("not.png", jpeg_file()));
    EXPECT_EQ(frame.at(3, 15), white);
    EXPECT_EQ(frame.at(3, 0), (Pixel{128, 128, 128, 255}));
}

TEST_F(PictureFiles, APhotographThatIsTooLargeCanStillBeFitted) {
    const std::string photograph = jpeg_file({2400, 2400});
    EXPECT_THAT(problem_of([&] { decode_image(photograph); }), IsProblem(Diag::limit_exceeded));
    const Frame fitted = decode_image(photograph, {Size{2, 2}, true}).clip.frame_at({});
    EXPECT_EQ(fitted.at(0, 1), white);
    EXPECT_EQ(fitted.at(1, 0), (Pixel{128, 128, 128, 255}));
}

TEST_F(PictureFiles, ReadsTheCorpus) {
    REQUIRE_CORPUS();
    const auto paths = files_under(corpus_path("views"), ".png");
    EXPECT_FALSE(paths.empty());
    for (const auto& path : paths)
        EXPECT_GT(first_frame(path).size().area(), 0) << path;
}

TEST_F(PictureFiles, EveryTruncationIsAQuietErrorThatNamesTheFile) {
    for (const auto& whole :
         {contents(still("a.png", gradient(4), 1)), jpeg_file(),
          contents(still("a.gif", gradient(4), 1)),
          contents(source_path("tests/pixels/cases/pictures/two_frames_apng.png"))})
        for (std::size_t length = 0; length < whole.size(); ++length) {
            const auto path = directory.add("cut", whole.substr(0, length));
            testing::internal::CaptureStderr();
            EXPECT_THAT(error_of([&] { first_frame(path); }), StartsWith(path + ": ")) << length;
            EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
        }
}

TEST_F(PictureFiles, RefusesWhatIsTooLarge) {
    std::string jpeg = jpeg_file();
    jpeg.replace(jpeg.find("\xff\xc0") + 5, 4, "\x10\x10\x10\x10");
    EXPECT_THAT(problem_of([&] { first_frame(directory.add("big", jpeg)); }),
                IsProblem(Diag::limit_exceeded, "4112x4112"));
    const std::vector<std::uint8_t> row(70'000);
    EXPECT_THAT(problem_of([&] {
                    first_frame(png(PNG_FORMAT_GRAY, {70'000, 1}, row.data()));
                }),
                IsProblem(Diag::limit_exceeded, "70000x1"));
    const auto padded = directory.add("long", jpeg_file() + std::string(16 << 20, ' '));
    EXPECT_THROW(first_frame(padded), Error);
    EXPECT_THROW(file_output(gif_path, {16, 16}, 129), UsageError);
    EXPECT_THROW(file_output(directory.path("a.bmp"), {1, 1}, 1), UsageError);
}

TEST_F(PictureFiles, DataFarBeyondAPngsLastRowAreNotUnpacked) {
    std::vector<std::uint8_t> noise(512 * 512);
    std::ranges::generate(noise, std::mt19937());
    // The signature and the header take 33 bytes.
    const auto head = contents(png(PNG_FORMAT_GRAY, {512, 1}, noise.data())).substr(0, 33);
    const auto rest = contents(png(PNG_FORMAT_GRAY, {512, 512}, noise.data())).substr(33);
    EXPECT_EQ(first_frame(directory.path("in.png")).at(511, 0).r, noise.back());
    EXPECT_THAT(problem_of([&] { first_frame(directory.add("bomb", head + rest)); }),
                IsProblem(Diag::invalid_image, "far more data"));
}

TEST_F(PictureFiles, ScaleOneIsThePixelsOverBlack) {
    EXPECT_EQ(first_frame(still("a.png", gradient(20), 1)), gradient(20));
    EXPECT_EQ(read_gif(still("a.gif", gradient(16), 1)).frames.at(0), gradient(16));
    EXPECT_EQ(first_frame(still("a.PNG", Frame({1, 1}, {255, 0, 0, 127}), 1)).at(0, 0),
              (Pixel{127, 0, 0, 255}));
}

TEST_F(PictureFiles, LargerScalesDrawSquaresWithGaps) {
    const Frame picture = first_frame(still("a.png", red_over_blue(), 0));
    ASSERT_EQ(picture.size(), (Size{250, 500}));
    EXPECT_EQ(picture.at(125, 375), red);
    EXPECT_EQ(picture.at(125, 125), blue);
    EXPECT_LT(picture.at(125, 250).r + picture.at(125, 250).b, 64);
    EXPECT_EQ(read_gif(still("a.gif", red_over_blue(), 0)).frames.at(0), picture);
}

TEST_F(PictureFiles, ManyColoursAreQuantised) {
    const Frame wanted = gradient(32);
    const Frame got = read_gif(still("a.gif", wanted, 1)).frames.at(0);
    for (std::size_t i = 0; i < wanted.size().area(); ++i) {
        EXPECT_NEAR(got.pixels()[i].r, wanted.pixels()[i].r, 5);
        EXPECT_NEAR(got.pixels()[i].g, wanted.pixels()[i].g, 5);
        EXPECT_EQ(got.pixels()[i].b, 77);
    }
}

TEST_F(PictureFiles, GifDelaysNeitherDriftNorFallUnder20ms) {
    for (const int rate : {30, 144}) {
        const auto output = file_output(gif_path, {1, 1}, 1);
        for (int i = 0; i < rate * 3; ++i)
            output->show(Frame({1, 1}, {static_cast<std::uint8_t>(i), 0, 0, 255}),
                         Duration(1s) * i / rate);
        output->finish(3s);
        int total = 0;
        for (const int delay : read_gif(gif_path).delays) {
            EXPECT_GE(delay, 2);
            total += delay;
        }
        EXPECT_NEAR(total, 300, 2);
    }
}

TEST_F(PictureFiles, GifMergesEqualFramesAndSplitsVeryLongOnes) {
    const auto output = file_output(gif_path, {1, 1}, 1);
    output->show(Frame({1, 1}, red), 0ms);
    output->show(Frame({1, 1}, red), 100ms);
    output->show(Frame({1, 1}, white), 200ms);
    output->show(Frame({1, 1}, red), 203ms);
    output->show(Frame({1, 1}, blue), 500ms);
    output->finish(700'500ms);
    EXPECT_THAT(read_gif(gif_path).delays, ElementsAre(50, 65'533, 4'467));
    EXPECT_THAT(contents(gif_path), HasSubstr("NETSCAPE2.0"));
}

TEST_F(PictureFiles, AnOldFileSurvivesDarkening) {
    for (const std::string name : {"a.png", "a.gif"}) {
        const auto path = directory.add(name, "old");
        const auto output = file_output(path, {1, 2}, 1);
        output->show(red_over_blue(), 0s);
        output->darken();
        EXPECT_EQ(contents(path), "old");
    }
    EXPECT_EQ(files_under(directory.path(), "").size(), 2);
}

struct TerminalOutput : testing::Test {
    void open(unsigned short columns, unsigned short rows) {
        const winsize window{rows, columns, 0, 0};
        termios raw{};
        cfmakeraw(&raw);
        int ends[2];
        ASSERT_EQ(openpty(&ends[0], &ends[1], nullptr, &raw, &window), 0);
        screen = UniqueFd(ends[0]);
        tty = UniqueFd(ends[1]);
    }

    std::string written() const {
        write_all(tty.get(), "tty", "$");
        std::string text;
        while (!text.ends_with('$'))
            text += read_some(screen.get());
        text.pop_back();
        return text;
    }

    UniqueFd screen;
    UniqueFd tty;
};

TEST_F(TerminalOutput, RedrawsInPlaceOnlyWhenSomethingChanges) {
    open(80, 24);
    const auto output = terminal_output(tty.get(), {1, 2}, true, true);
    output->show(red_over_blue(), 0s);
    EXPECT_EQ(written(), "\x1b[?25l\x1b[38;2;255;0;0m\x1b[48;2;0;0;255m▀\x1b[0m\r\n");
    output->show(red_over_blue(), 1s);
    EXPECT_EQ(written(), "");
    output->show(Frame({1, 2}, black), 2s);
    EXPECT_THAT(written(), StartsWith("\r\x1b[1A\x1b[38;2;0;0;0m"));
    output->darken();
    EXPECT_EQ(written(), "\x1b[0m\r\x1b[1A\x1b[J\x1b[?25h");
}

TEST_F(TerminalOutput, WrapsAStripAndGivesTheCursorBackWhenDestroyed) {
    open(3, 24);
    terminal_output(tty.get(), {5, 1}, false, true)->show(Frame({5, 1}, white), 0s);
    EXPECT_EQ(written(), "\x1b[?25l███\r\n██\r\n\x1b[0m\x1b[?25h");
}

TEST_F(TerminalOutput, CutsWhatCannotFitAndSaysSo) {
    open(18, 4);
    const auto output = terminal_output(tty.get(), {20, 9}, false, true);
    output->show(Frame({20, 9}), 0s);
    EXPECT_EQ(written(),
              "\x1b[?25l" + repeated(repeated("·", 18) + "\r\n", 2) + "cut to 18x2 of 20x\r\n");
}

TEST_F(TerminalOutput, WithoutRedrawingPrintsOnlyTheLastFrame) {
    open(1, 1);
    const auto output = terminal_output(tty.get(), {2, 2}, false, false);
    EXPECT_FALSE(output->is_live());
    Frame frame({2, 2});
    output->show(frame, 0s);
    frame.at(0, 0) = red;
    frame.at(1, 1) = {0, 1, 0, 255};
    output->show(frame, 1s);
    EXPECT_EQ(written(), "");
    output->finish(2s);
    EXPECT_EQ(written(), "·░\n█·\n");
}

struct Lp55Strip : testing::TestWithParam<Route> {
    std::unique_ptr<Output> open(std::uint8_t brightness) const {
        return lp55_output(open_device(station.host(), station.choice()), brightness);
    }
    int level(unsigned led) const { return station.chip().light()[d(led)]; }

    Station station{GetParam()};
};

TEST_P(Lp55Strip, EachLedIsAPixelIfThatSizeIsAskedFor) {
    const auto output = lp55_output(open_device(station.host(), station.choice()), 255, Size{9, 1});
    Frame frame(Size{9, 1});
    frame.at(8, 0) = blue;
    output->show(frame, 0s);
    station.watch(5ms);
    EXPECT_EQ(station.watch(1ms).lit(), mask_of({9}));
}

TEST_P(Lp55Strip, EachLampIsAPixel) {
    const auto output = open(255);
    ASSERT_EQ(output->size(), (Size{7, 1}));
    Frame frame(output->size());
    frame.at(0, 0) = blue;
    frame.at(4, 0) = {255, 128, 0, 255};
    output->show(frame, 0s);
    station.watch(5ms);
    EXPECT_EQ(station.watch(1ms).lit(), mask_of({1, 6, 7}));
    EXPECT_EQ(level(1), 255);
    EXPECT_EQ(level(6), 31) << "256 (e^(4 * 128 / 255) - 1) / (e^4 - 1) is 30.8";
    EXPECT_EQ(level(7), 255);

    station.bus().reset_traffic();
    output->show(frame, 1s);
    EXPECT_EQ(station.bus().traffic().bytes, 0);

    output->darken();
    station.watch(5ms);
    EXPECT_EQ(station.watch(1ms).lit(), LedMask());
}

TEST_P(Lp55Strip, MasterBrightnessComesBeforeTheCurveAndLeavesCurrents) {
    station.device().set_current(d(1), Current{42});
    const auto output = open(128);
    output->show(Frame(output->size(), white), 0s);
    station.watch(5ms);
    EXPECT_EQ(level(1), 31);
    EXPECT_EQ(station.device().status().leds.at(0).current, Current{42});
}

TEST_P(Lp55Strip, RefusesWhileAnEngineRuns) {
    station.load({{1, counting_row_program(5), mask_of({1})}});
    EXPECT_THAT(problem_of([&] { open(255); }), IsProblem(Diag::engine_busy, "engine 1"));
    station.device().stop({engine1});
    EXPECT_NO_THROW(open(255));
}

INSTANTIATE_TEST_SUITE_P(, Lp55Strip,
                         testing::Values(Route::stock_driver, Route::patched_driver, Route::i2c,
                                         Route::usb));

} // namespace pictures_test
} // namespace lp55::pixels
