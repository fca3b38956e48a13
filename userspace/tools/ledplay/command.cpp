// SPDX-License-Identifier: GPL-2.0-only
#include "tools/ledplay/command.hpp"

#include "base/problem.hpp"
#include "base/process.hpp"
#include "base/strings.hpp"
#include "tools/cli/board_arguments.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/ledplay/matrix_cli.hpp"
#include "tools/ledplay/outputs.hpp"
#include "tools/ledplay/subject.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lp55 {
namespace {

using namespace std::chrono_literals;
using namespace pixels;
using namespace ledplay;

struct Interrupted {
    int signal;
};

/// Time passes on the host's clock, which may be a virtual one, unless there is input to wait for.
bool wait(Clock& clock, const TerminationSignals& signals, std::optional<Duration> time, int fd) {
    const bool is_real = dynamic_cast<SystemClock*>(&clock) != nullptr;
    const auto whole = std::chrono::floor<std::chrono::milliseconds>(time.value_or(0ms));
    const int milliseconds =
        !time     ? -1
        : is_real ? static_cast<int>(std::min<Duration::rep>(whole.count(), INT32_MAX))
                  : 0;
    const Duration began = clock.now();
    const auto ready = wait_readable({signals.fd(), fd}, milliseconds);
    if (ready[0])
        throw Interrupted{signals.take()};
    if (const Duration rest = time.value_or(0ms) - (clock.now() - began);
        !ready[1] && rest > 0ms && (!is_real || rest < 1ms))
        clock.sleep(rest);
    return ready[1];
}

/// Keeps what it is shown, for the matrix to play by itself.
class Recorder final : public Output {
public:
    explicit Recorder(Size size) : size_(size) {}

    Size size() const override { return size_; }
    bool is_live() const override { return false; }
    void show(const Frame& frame, Duration time) override {
        constexpr std::size_t pages = 8;
        if (frames.size() == pages)
            throw Error({Diag::limit_exceeded,
                         "too many frames for auto-play (the matrix holds eight)",
                         "set --for to the length of one loop, or lower --fps"});
        frames.push_back(frame);
        times.push_back(time);
    }
    void finish(Duration time) override { times.push_back(time); }
    void darken() override {}

    std::vector<Frame> frames;
    std::vector<Duration> times;

private:
    Size size_;
};

/// The chip gives every page the same time, so a frame that lasts longer takes several.
void hand_over(Output& matrix, const Recorder& recorder) {
    const auto& times = recorder.times;
    Duration each = Duration::max();
    for (std::size_t i = 1; i < times.size(); ++i)
        each = std::min(each, times[i] - times[i - 1]);
    std::vector<Frame> pages;
    for (std::size_t i = 1; i < times.size(); ++i)
        pages.insert(pages.end(),
                     static_cast<std::size_t>(
                         std::min<Duration::rep>((times[i] - times[i - 1] + each / 2) / each, 9)),
                     recorder.frames[i - 1]);
    auto_play(matrix, pages, each);
}

int play_as_asked(const cli::Arguments& arguments, const Host& host) {
    if (arguments.has("map")) {
        if (!arguments.has("ledchain"))
            throw UsageError({Diag::usage, "--map has no chain to draw", "give --ledchain"});
        cli::print(draw_map(read_arrangement(arguments)));
        return 0;
    }
    const unsigned rate = arguments.number("fps", 1000).value_or(50);
    if (rate == 0)
        throw UsageError({Diag::usage, "invalid --fps 0", "use 1 to 1000"});
    if (arguments.has("auto-play") && !(arguments.has("matrix") && arguments.has("device")))
        throw UsageError("--auto-play needs --matrix and --device");
    const TerminationSignals signals;
    PlayOptions options{Duration(1s) / rate, arguments.duration("for"), Duration::max(),
                        [&](auto time, int fd) { return wait(host.clock, signals, time, fd); }};
    const Subject subject = read_subject(arguments, host.clock, options.frame_time);
    if (subject.may_be_endless)
        options.longest_recording = 10s;
    auto size = given_size(arguments);

    auto output = open_leds(arguments, host);
    if (output && size && *size != output->size())
        throw UsageError({Diag::usage,
                          fmt::format("--size differs from the LEDs' size, {}x{}",
                                      output->size().width, output->size().height),
                          "leave it out"});
    size = output ? output->size() : size ? size : subject.own_size;
    if (!size)
        throw UsageError(
            {Diag::usage, "the frame size is unknown", "give --ledchain, --matrix or --size"});
    const auto show = subject.stage(*size);
    if (!output)
        output = open_picture(arguments, *size);

    try {
        if (!arguments.has("auto-play") || !output->is_live()) {
            play(*show, *size, {output.get()}, host.clock, options);
            return 0;
        }
        Recorder recorder(*size);
        play(*show, *size, {&recorder}, host.clock, options);
        hand_over(*output, recorder);
        return 0;
    } catch (const Interrupted& interrupted) {
        return 128 + interrupted.signal;
    }
}

} // namespace

int run_ledplay(const std::vector<std::string>& words, const Host& host) {
    if (!words.empty() && lower_case(words.front()) == "infinity60")
        return run_infinity60({words.begin() + 1, words.end()}, host);
    std::vector<cli::Option> options{
        {"text", "TEXT", "scroll TEXT as a ticker"},
        {"colour", "COLOUR",
         "fill all LEDs with a colour, such as orange or ff8000, or set the colour of --text"},
        {"color", "COLOUR", "the same as --colour"},
        {"raw", "", "play raw RGB frames from standard input, top row first"},
        {"drop-frames", "WHEN",
         "drop raw frames that arrive faster than --fps: always, never, or auto (the default), "
         "which drops them if the source is live"},
        {"wiring-test", "", "light each LED in turn, alternating red, green and blue"},
        {"map", "", "print the position of each LED in the chains, and exit"},
        {"ledchain", "CHAIN", "add an LED chain, or a section of one (repeatable)"},
        {"max-power", "MILLIWATTS", "dim the chains to stay within this power"},
        {"brightness", "LEVEL",
         "set the LEDs' brightness, from 0 to 255 or as a percentage (default: 255)"},
        {"device", "DEVICE",
         "use this LP55xx, named as for lp55load; with --matrix, use the IS31FL3731 at "
         "i2c:BUS:ADDR or usb:ADDR"},
        {"chip", "CHIP", "set the type of the LP55xx, as for lp55load"},
        cli::board_option(),
        {"max-current", "MA", "set the maximum current of the LP55xx's LEDs, as for lp55load"},
        {"allow-overcurrent", "", "allow more than the board's maximum current, as for lp55load"},
        cli::dimming_option,
        {"force", "", "use an I2C address even if a kernel driver owns it"}};
    std::ranges::copy(matrix_options(), std::back_inserter(options));
    options.insert(
        options.end(),
        {{"auto-play", "",
          "store up to eight frames in the matrix, which then plays them by itself"},
         {"output,o", "FILE",
          "write an animated .gif, or the last frame as a .png, instead of driving LEDs"},
         {"scale", "N", "draw each LED in that file N pixels wide; 1 gives the bare frame"},
         {"preview", "", "play in the terminal instead of driving LEDs"},
         {"size", "WxH", "set the frame size, if no LEDs define it"},
         {"fit", "", "scale the picture or scene to fit the LEDs instead of cropping it"},
         {"for", "TIME", "play for this long, and then turn the LEDs off"},
         {"resources", "DIR", "search DIR for a scene's images (repeatable)"},
         {"times", "UNIT", "read a scene's times as s or ms (default: detected from the file)"},
         {"seed", "N", "seed a scene's random effects (default: 0)"},
         {"fps", "N", "show at most N frames per second (default: 50)"}});
    const cli::Command command{"ledplay",
                               R"(Usage: ledplay [OPTION]... [FILE]
  or:  ledplay infinity60 --help
Play a scene, a picture, text, a colour or raw frames on LED strips and matrices.

FILE is a p44lrgraphics scene in JSON, an Expressive Pixels animation, or a PNG, GIF or JPEG image.
While a scene plays, JSON lines on standard input, such as {"label": "NEWS", "text": "Hi"}, change
its views. If no LEDs are named, ledplay plays in the terminal. The last frame stays lit when an
animation ends, and Ctrl-C turns the LEDs off.

CHAIN is [TYPE:[DEVICE:]]COUNT[:X:DX:Y:DY:FIRST:BETWEEN][:XYSA]. TYPE is a chip and a channel
order, such as WS2812B.GRB. Its DEVICE is usb, /dev/spidevB.C, /dev/ledchainN, or ddp:HOST[:PORT]
for WLED and other DDP receivers.
)",
                               options,
                               R"(Examples:
  ledplay --text Hello
  ledplay scene.json --for 5s -o scene.gif
  ledplay --ledchain WS2812B:usb:60 --colour orange --max-power 2000
  ledplay --ledchain WS2812B:ddp:wled.local:256:0:16:0:16 --fit animation.gif
  ledplay --ledchain 106:0:14:0:6:3:2:XA --ledchain 106:6:1:6:9:97:S --map
  ledplay --matrix charliewing_15x7 --device i2c:1:0x74 logo.png
  ffmpeg -re -i film.mp4 -s 16x16 -f rawvideo -pix_fmt rgb24 - | ledplay --raw --size 16x16
)"};
    return cli::run(command, words, [&](const cli::Arguments& arguments) {
        return play_as_asked(arguments, host);
    });
}

} // namespace lp55
