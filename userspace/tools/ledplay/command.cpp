// SPDX-License-Identifier: GPL-2.0-only
#include "tools/ledplay/command.hpp"

#include "base/process.hpp"
#include "base/strings.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/device_arguments.hpp"
#include "tools/ledplay/matrix_cli.hpp"
#include "tools/ledplay/outputs.hpp"
#include "tools/ledplay/subject.hpp"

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
            throw Error(
                "the matrix holds eight frames, and this has more; give --for the length of "
                "one round, or a lower --fps");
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
            throw UsageError("--map draws the chains of --ledchain");
        cli::print(draw_map(read_arrangement(arguments)));
        return 0;
    }
    const unsigned rate = arguments.number("fps", 1000).value_or(50);
    if (rate == 0)
        throw UsageError("--fps is from 1 to 1000");
    if (arguments.has("auto-play") && !(arguments.has("matrix") && arguments.has("device")))
        throw UsageError("--auto-play needs --matrix and --device");
    const TerminationSignals signals;
    PlayOptions options{Duration(1s) / rate, arguments.duration("for"), Duration::max(),
                        [&](auto time, int fd) { return wait(host.clock, signals, time, fd); }};
    const Subject subject = read_subject(arguments, options.frame_time);
    if (subject.may_be_endless)
        options.longest_recording = 10s;
    auto size = given_size(arguments);

    auto output = open_leds(arguments, host);
    if (output && size && *size != output->size())
        throw UsageError("--size is not that of the LEDs; leave it out");
    size = output ? output->size() : size ? size : subject.own_size;
    if (!size)
        throw UsageError("the size is not known; give --ledchain, --matrix or --size");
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
        {"text", "TEXT", "scroll it as a ticker"},
        {"colour", "HEX", "fill all with one colour, such as ff8000; or that of --text"},
        {"color", "HEX", "the same"},
        {"raw", "", "play frames from standard input: RGB bytes, top row first"},
        {"wiring-test", "", "light the LEDs in their order, in red, green and blue by turns"},
        {"map", "", "draw which LED of the chains sits where"},
        {"ledchain", "CHAIN",
         "[TYPE:[DEVICE:]]COUNT[:X:DX:Y:DY:FIRST:BETWEEN][:XYSA], once for each section; DEVICE is "
         "usb, /dev/ledchainN or /dev/spidevN.M"},
        {"max-power", "MILLIWATTS", "dim the chains to keep within this"},
        {"brightness", "LEVEL", "of the LEDs, from 0 to 255 (255)"},
        {"device", "DEVICE",
         "an LP55xx, as for lp55load; or with --matrix, i2c:BUS:ADDR or usb:ADDR"},
        {"chip", "CHIP", "for an LP55xx, as for lp55load"},
        {"board", "BOARD", "likewise"},
        {"force", "", "use an I2C address even if a kernel driver owns it"}};
    std::ranges::copy(matrix_options(), std::back_inserter(options));
    options.insert(options.end(),
                   {{"auto-play", "", "hand up to eight frames to the matrix, which goes on alone"},
                    {"output,o", "FILE",
                     "write a .gif, or the last frame as a .png (--for chooses it), in place of "
                     "the LEDs and without waiting"},
                    {"scale", "N", "its pixels for each LED; 1 gives the bare frame"},
                    {"preview", "", "use the terminal in place of the LEDs"},
                    {"size", "WxH", "where there are no LEDs to give it"},
                    {"for", "TIME", "play for so long, and then go dark"},
                    {"resources", "FOLDER", "where a scene's images are"},
                    {"times", "UNIT",
                     "whether a scene's times are in s or ms; by default it is told from them"},
                    {"seed", "N", "for what is random in a scene (0)"},
                    {"fps", "N", "frames a second, at most (50)"}});
    const cli::Command command{"ledplay",
                               R"(Usage: ledplay [OPTION]... [FILE]
  or:  ledplay infinity60 --help
Play a scene, a picture, text, a colour or raw frames on LED strips and matrices.

FILE is a tree of views in JSON, an Expressive Pixels file, a PNG or a JPEG. While a scene plays,
lines such as {"label": "NEWS", "text": "Hi"} on standard input change its views.
With no LEDs named, it plays in the terminal. What comes to rest stays lit; Ctrl-C leaves all dark.
)",
                               options,
                               R"(Examples:
  ledplay --text Hello
  ledplay scene.json --for 5s -o scene.gif
  ledplay --ledchain WS2812.GRB:usb:60 --colour ff8000 --max-power 2000
  ledplay --ledchain 106:0:14:0:6:3:2:XA --ledchain 106:6:1:6:9:97:S --map
  ledplay --matrix charliewing_15x7 --device i2c:1:0x74 logo.png
  ffmpeg -i film.mp4 -s 16x16 -r 50 -f rawvideo -pix_fmt rgb24 - | ledplay --raw --size 16x16
)"};
    return cli::run(command, words, [&](const cli::Arguments& arguments) {
        return play_as_asked(arguments, host);
    });
}

} // namespace lp55
